package roads

import (
	"slices"
	"strings"

	"github.com/shadowplan/shadowplan/roads/internal/osmfile"
)

var (
	drivable = strings.Fields(`motorway motorway_link trunk trunk_link primary primary_link secondary secondary_link
		tertiary tertiary_link unclassified residential living_street service road track`)
	refusing = strings.Fields("no agricultural forestry discouraged emergency psv")
	// A surface is matched by substring, unpaved first.
	unpavedSurfaces = strings.Fields(`unpaved compacted wood boardwalk dirt natural earth ground mud clay laterite gravel
		pebblestone sand grass stepping_stones`)
	pavedSurfaces = strings.Fields("paved pavement asphalt concrete cement chipseal metal tartan paving_stones sett cobblestone brick")
	rough         = strings.Fields("bad very_bad horrible very_horrible impassable")
)

// rules is what a way's tags mean for a car. A way that it may not use has neither direction.
type rules struct{ forward, backward, paved bool }

type tags osmfile.Tags

func (t tags) get(key string) string {
	return strings.ToLower(strings.TrimSpace(osmfile.Tags(t).Find(key)))
}

func (t tags) rules() rules {
	if !slices.Contains(drivable, t.get("highway")) || t.refused() {
		return rules{}
	}
	r := rules{forward: true, backward: true, paved: t.paved()}
	switch t.get("oneway") {
	case "yes", "true", "1":
		r.backward = false
	case "-1":
		r.forward = false
	case "no", "false", "0":
	default:
		r.backward = t.get("junction") != "roundabout" && t.get("highway") != "motorway"
	}
	return r
}

// refused reads the most specific access tag. Of a list, every entry must refuse.
func (t tags) refused() bool {
	for _, key := range []string{"motorcar", "motor_vehicle", "vehicle", "access"} {
		if value := t.get(key); value != "" {
			allows := func(entry string) bool { return !slices.Contains(refusing, strings.TrimSpace(entry)) }
			return !slices.ContainsFunc(strings.Split(value, ";"), allows)
		}
	}
	return false
}

func (t tags) paved() bool {
	surface := strings.ReplaceAll(t.get("surface"), "grass_paver", "paved")
	mentioned := func(word string) bool { return strings.Contains(surface, word) }
	switch grade := t.get("tracktype"); {
	case slices.ContainsFunc(unpavedSurfaces, mentioned):
		return false
	case slices.ContainsFunc(pavedSurfaces, mentioned) || grade == "grade1":
		return true
	case len(grade) == len("grade2") && grade >= "grade2" && grade <= "grade5" || slices.Contains(rough, t.get("smoothness")):
		return false
	}
	return t.get("highway") != "track"
}
