package controller

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/world"
)

// Code is one of Nav2's error codes for follow_path.
type Code uint16

// The codes in use.
const (
	Unknown           Code = 100
	InvalidController Code = 101
	TFError           Code = 102
	InvalidPath       Code = 103
	NoProgress        Code = 105
	NoValidControl    Code = 106
	TimedOut          Code = 107
)

// Goal is one of follow_path.
type Goal struct {
	// Number rises with each goal.
	Number       uint64
	Path         []tf.Pose
	ControllerID string
	Feedback     func(Feedback)
}

// Result is how a goal has ended. One that was cancelled or replaced has no code.
type Result struct {
	Arrived bool
	Code    Code
	Message string
}

// fault is a reason not to drive.
type fault struct {
	code Code
	error
}

func (f *fault) result() Result { return Result{Code: f.code, Message: f.Error()} }

// goal is a Goal that is being served.
type goal struct {
	Goal
	path  []rigid.Pose // in the global frame
	ended chan Result  // has room for one
}

// Follow serves a goal, until that ends or ctx does. It replaces the one before, without a stop. A bad goal stops the robot, since its
// client no longer watches the one before.
func (n *Node) Follow(ctx context.Context, asked Goal) Result {
	path, bad := n.read(ctx, asked)
	g := &goal{asked, path, make(chan Result, 1)}
	if !n.order(func(d *driver) { d.take(g, bad) }) {
		return stopping
	}
	select {
	case result := <-g.ended:
		return result
	case <-ctx.Done():
		n.order(func(d *driver) {
			if d.goal == g {
				d.end(Result{})
			}
		})
		return <-g.ended
	}
}

var stopping = Result{Code: Unknown, Message: "the controller is shutting down"}

// read returns a goal's path in the global frame.
func (n *Node) read(ctx context.Context, g Goal) (path []rigid.Pose, bad *fault) {
	if ids := []string{"", "FollowPath"}; !slices.Contains(ids, g.ControllerID) {
		return nil, &fault{InvalidController, fmt.Errorf("controller_id is %.80q; want one of %q", g.ControllerID, ids)}
	}
	if len(g.Path) == 0 {
		return nil, &fault{InvalidPath, errors.New("the path is empty")}
	}
	if err := limits.Check("poses", len(g.Path), limits.FollowedPoses); err != nil {
		return nil, &fault{InvalidPath, err}
	}
	path = make([]rigid.Pose, len(g.Path))
	_, err := n.world.AwaitTransforms(ctx, func(now *world.Snapshot) error {
		lookup := input.Once(input.LookupIn(n.world.Frames, now.Config.GlobalFrame))
		for i, pose := range g.Path {
			placed, err := input.Pose("", pose, errcode.Unknown, lookup)
			if errcode.Of(err) == errcode.TFError {
				return fmt.Errorf("the path%w", err)
			} else if err != nil {
				return fmt.Errorf("path.poses[%d]%w", i, err)
			}
			path[i] = rigid.Pose(placed)
		}
		return nil
	})
	switch {
	case errcode.Of(err) == errcode.TFError:
		return nil, &fault{TFError, err}
	case err != nil:
		return nil, &fault{InvalidPath, err}
	}
	return path, nil
}
