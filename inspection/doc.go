// Package inspection trades the points of interest that a walk sees against its length.
//
// It is a problem for package search, with one binary hidden objective per point. A walk starts at a
// given vertex, may repeat vertices, and ends anywhere. The exact search serves tens of points. For
// thousands, local search supplies the walks, and A*pex with IRIS's merging rule (Fu, Kuntz, Salzman
// and Alterovitz) proves how far from the best they can be.
package inspection
