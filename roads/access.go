package roads

import (
	"slices"
	"strings"
)

// direction is along a way's nodes or against them, as the suffix of a key spells it.
type direction string

const (
	forward  direction = ":forward"
	backward direction = ":backward"
)

// classes holds the classes of traffic that include a car, the narrowest first, each with its keys.
var classes = []struct {
	access []string
	oneway string
}{
	{[]string{"motorcar", "access:motorcar"}, "oneway:motorcar"},
	{[]string{"motor_vehicle", "access:motor_vehicle"}, "oneway:motor_vehicle"},
	{[]string{"vehicle", "access:vehicle"}, "oneway:vehicle"},
	{[]string{"access"}, "oneway"},
}

// permission is what an access tag grants a car, from the least to the most.
type permission int

const (
	unstated permission = iota
	refused
	limited // to drivers with business there, which ours is taken to have
	public
)

var accessValues = [...][]string{
	refused: strings.Fields(`no agricultural forestry discouraged emergency emergency_vehicle military official restricted
		psv bus minibus taxi share_taxi foot`),
	limited: strings.Fields("private destination delivery customers permit"),
	public:  strings.Fields("yes designated permissive public"),
}

// onewayValues holds the directions that each value of oneway allows. A reversible road is closed in
// either direction for hours on end, whereas an alternating one only makes a car wait.
var onewayValues = map[string][]direction{
	"yes": {forward}, "true": {forward}, "1": {forward},
	"-1": {backward}, "reverse": {backward},
	"no": {forward, backward}, "false": {forward, backward}, "0": {forward, backward}, "alternating": {forward, backward},
	"reversible": {},
}

// open reports whether a car may drive the way in a direction.
func (t tags) open(d direction) bool {
	granted := t.access(d)
	if granted == refused || granted != public && t.get("service") == "emergency_access" {
		return false
	}
	return t.withTraffic(d)
}

// access returns what the narrowest class says. Within a class, the tag for one direction comes first.
func (t tags) access(d direction) permission {
	for _, class := range classes {
		for _, suffix := range []direction{d, ""} {
			if granted := t.permission(class.access, suffix); granted != unstated {
				return granted
			}
		}
	}
	return unstated
}

// permission returns the most that any entry under these keys grants.
func (t tags) permission(keys []string, suffix direction) (most permission) {
	for _, key := range keys {
		for _, entry := range t.list(key + string(suffix)) {
			for granted, values := range accessValues {
				if slices.Contains(values, entry) {
					most = max(most, permission(granted))
				}
			}
		}
	}
	return most
}

// withTraffic reports whether the one-way rules allow a direction. The narrowest class decides.
func (t tags) withTraffic(d direction) bool {
	for _, class := range classes {
		if allowed, known := onewayValues[t.get(class.oneway)]; known {
			return slices.Contains(allowed, d)
		}
		if t.permission(class.access, d) == public {
			return true // an exception to a wider class's rule, as in motorcar:backward=yes
		}
	}
	impliesOneway := t.get("highway") == "motorway" || t.get("junction") == "roundabout" || t.get("junction") == "circular"
	return d == forward || !impliesOneway
}
