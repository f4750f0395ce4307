// Package tracking turns laser scans, or detections without velocities, into tracks. It needs no ROS.
//
// Give a [Tracker] the map, if there is one, and then each scan or each array of detections. [Tracker.Tracks] returns
// what the map does not show: people with their velocities, and things that stand still.
//
// A scan goes through these steps. docs/tracker.md gives the reasons.
//
//  1. It is aligned with the map, and loses the points on walls and on the robot itself (walls.go).
//  2. Points on a known fixture confirm it, and the beams erase what they pass through (fixtures.go).
//  3. The other points are cut into segments, and each segment or pair of legs is a possible sighting (segments.go).
//  4. Each body takes its likeliest sighting (associate.go), which updates its filter (filter.go).
//  5. A body moves once it has left its place, and the laser has seen space change hands (body.go). One that
//     has not becomes a fixture.
package tracking
