// Package scene is a planning problem as a file. docs/reference/formats.md describes the format.
//
// [Open] reads a scene and builds its planner. [OpenPaper] does so for the paper's files. [Disc.Write]
// saves a problem of a round robot, which is how the node records a request for replay.
package scene
