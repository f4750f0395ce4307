// Package roads trades a drive's length against its longest unpaved stretch, on OpenStreetMap data.
//
// It is a problem for package search. The hidden objectives are the length, the current unpaved run,
// which a paved edge resets, and the longest run so far. docs/paper/roads.md lists the tags that count.
package roads
