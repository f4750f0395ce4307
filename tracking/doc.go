// Package tracking turns laser scans, or detections without velocities, into tracks. It needs no ROS.
//
// Give a [Tracker] the map, if there is one, and then each scan or each array of detections. [Tracker.Tracks] returns
// what the map does not show: people and vehicles with their velocities, and things that stand still. After each scan, ask
// [Tracker.Blindness] whether its laser could see.
//
// A scan goes through these steps (intake.go and sensing.go). docs/internals/methods.md gives the reasons.
//
//  1. Each beam is placed at its own time (timing.go, sweep.go), and all are aligned with the map (walls.go).
//  2. What each beam proves (laser.go) makes the scan's view (view.go). It ends here if the laser is blind (blindness.go).
//  3. The view confirms or erases the marks of what stands still (marks.go, fixtures.go).
//  4. The echoes that are not of walls are cut into runs (segments.go). Vehicles take theirs (vehicles.go, vehicle.go,
//     outline.go), and so does glass (glass.go).
//  5. What is left and is on no mark gives sightings, each of one segment or of two legs (sightings.go).
//  6. Each body takes its likeliest sighting (associate.go), which updates its filter (filter.go).
//  7. A body moves once it has left its place, and the laser has seen space change hands (body.go, motion.go,
//     history.go). One that has not becomes a fixture.
package tracking
