// Package roadmap builds probabilistic roadmaps over any configuration space. It knows nothing of
// risk: its edges avoid only what is certain, such as walls and joint limits.
//
// Implement [Space] and call [Build] for a seeded PRM* (Karaman and Frazzoli). [Roadmap.Attach] joins
// a query's start and goal to it. A roadmap that was costly to build can be kept with [Roadmap.Save]
// and [Load], and [ReadText] reads the paper's.
//
// [Grid] is a static map for spaces in the plane, read from map_server files by [ReadMap].
// [Workspace.Build] gives a disc a roadmap that follows its walls, and [Workspace.Update] keeps that up
// to date as the map changes.
package roadmap
