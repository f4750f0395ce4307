package server

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"

	"github.com/shadowplan/shadowplan/node/internal/input"
)

// holdState is what a node must know to end another's hold. speed_limit is not latched, so it cannot find that out.
type holdState struct {
	Holding bool
	// Others is the last limit that another node has set, such as a speed filter.
	Others input.SpeedLimit
}

// holdFile is the JSON of the file.
type holdFile struct {
	Version    int     `json:"version"`
	Holding    bool    `json:"holding"`
	Limit      float64 `json:"speed_limit"`
	Percentage bool    `json:"percentage"`
}

const holdFileVersion = 1

// HoldFileOf returns the file for the robot of a namespace, in ROS's own folder.
func HoldFileOf(namespace string) string {
	home, _ := os.UserHomeDir() // without one the file is in the working directory
	name := fmt.Sprintf("hold-%s%s.json", cmp.Or(os.Getenv("ROS_DOMAIN_ID"), "0"), namespace)
	return filepath.Join(cmp.Or(os.Getenv("ROS_HOME"), filepath.Join(home, ".ros")), "shadow_planner", url.PathEscape(name))
}

// readHoldState takes a garbled file for a hold, since only a crash leaves one.
func readHoldState(path string) (holdState, error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return holdState{}, nil
	} else if err != nil {
		return holdState{}, err
	}
	var f holdFile
	err = json.Unmarshal(text, &f)
	state := holdState{f.Holding, input.SpeedLimit{Limit: f.Limit, Percentage: f.Percentage}}
	if err == nil && f.Version != holdFileVersion {
		err = fmt.Errorf("its version is %d; want %d", f.Version, holdFileVersion)
	}
	if err = cmp.Or(err, state.Others.Check()); err != nil {
		return holdState{Holding: true}, fmt.Errorf("%s: %w", path, err)
	}
	return state, nil
}

// write removes the file if there is nothing to know. It need outlast only the process, so it does not wait for the disk.
func (s holdState) write(path string) error {
	if s == (holdState{}) {
		if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	text, _ := json.Marshal(holdFile{holdFileVersion, s.Holding, s.Others.Limit, s.Others.Percentage}) // the limit has been checked
	return cmp.Or(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, text, 0o666))
}
