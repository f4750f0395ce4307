package roads

import (
	"slices"
	"strings"

	"github.com/shadowplan/shadowplan/roads/internal/osmfile"
)

var (
	drivable = strings.Fields(`motorway motorway_link trunk trunk_link primary primary_link secondary secondary_link
		tertiary tertiary_link unclassified residential living_street service road track`)
	pavedSurfaces = strings.Fields(`paved pavement asphalt concrete cement chipseal metal metal_grid tartan
		paving_stones sett grass_paver cobblestone unhewn_cobblestone brick bricks`)
	unpavedGrades = strings.Fields("grade2 grade3 grade4 grade5")
	rough         = strings.Fields("bad very_bad horrible very_horrible")
)

// rules is what a way's tags mean for a car. A way that it may not use has neither direction.
type rules struct{ forward, backward, paved bool }

type tags osmfile.Tags

func (t tags) get(key string) string {
	return strings.ToLower(strings.TrimSpace(osmfile.Tags(t).Find(key)))
}

// list returns the entries of a tag that may have several.
func (t tags) list(key string) []string {
	entries := strings.FieldsFunc(t.get(key), func(r rune) bool { return strings.ContainsRune(";,/", r) })
	for i, entry := range entries {
		entries[i] = strings.TrimSpace(entry)
	}
	return entries
}

func (t tags) rules() rules {
	if !slices.Contains(drivable, t.get("highway")) || t.get("impassable") == "yes" || t.get("smoothness") == "impassable" {
		return rules{}
	}
	return rules{t.open(forward), t.open(backward), t.paved()}
}

func (t tags) paved() bool {
	notPaved := func(surface string) bool {
		kind, _, _ := strings.Cut(surface, ":") // as in concrete:plates
		return !slices.Contains(pavedSurfaces, kind)
	}
	switch surfaces := t.list("surface"); {
	case len(surfaces) > 0:
		return !slices.ContainsFunc(surfaces, notPaved)
	case t.get("tracktype") == "grade1":
		return true
	case slices.Contains(unpavedGrades, t.get("tracktype")) || slices.Contains(rough, t.get("smoothness")):
		return false
	}
	return t.get("highway") != "track"
}
