package roads_test

import (
	"strings"
	"testing"

	"github.com/shadowplan/shadowplan/roads"
)

// drive tries a way with these tags in both directions. A way is a highway=road unless they say otherwise.
func drive(t *testing.T, tags string) (directions string, paved bool) {
	network, err := load(t, row, way{[]int{0, 1}, tags + ",highway=road"})
	if err != nil {
		return "closed", false
	}
	for from, arrow := range []string{">", "<"} {
		if r, err := network.Route(t.Context(), row[from], row[1-from], roads.Options{}); err == nil {
			directions = arrow + directions
			paved = r.Routes[0].LongestUnpaved == 0
		}
	}
	return directions, paved
}

func TestWhereACarMayDrive(t *testing.T) {
	for want, cases := range map[string]string{
		"<>": `highway=residential HIGHWAY=Track access=private access=destination access=unknown
			access=no,motorcar=yes access=military,vehicle=permissive access=no,access:motorcar=yes vehicle=forestry;delivery
			bicycle=no hgv:forward=no oneway:bicycle=yes oneway:hgv=-1 oneway=alternating highway=motorway,oneway=no
			oneway=yes,oneway:motorcar=no oneway=yes,motorcar:backward=yes vehicle:forward=no,motorcar=yes
			service=emergency_access,motor_vehicle=yes`,
		">": `oneway=yes oneway=1 oneway=True junction=roundabout junction=circular highway=motorway highway=motorway,oneway=odd
			oneway:motorcar=yes oneway:motor_vehicle=yes oneway:vehicle=yes oneway=-1,oneway:vehicle=yes oneway=yes,oneway:bicycle=no
			motorcar:backward=no motor_vehicle:backward=no vehicle:backward=bus access:backward=no access=no,vehicle:forward=yes
			oneway=yes,motorcar=yes oneway:motorcar=yes,vehicle:backward=yes oneway=yes,vehicle:backward=private`,
		"<": `oneway=-1 oneway=reverse oneway:motorcar=-1 oneway:motor_vehicle=reverse oneway:vehicle=yes,oneway:motorcar=-1
			vehicle:forward=no motorcar:forward=no motor_vehicle=yes,motor_vehicle:forward=no access:forward=no
			junction=roundabout,oneway=-1`,
		"closed": `highway=footway access=no access=military access=emergency motorcar=no access=yes,vehicle=forestry;agricultural
			access=no,motorcar=unknown access=no,bicycle=yes service=emergency_access service=emergency_access,access=private
			oneway=reversible oneway=yes,vehicle:forward=no vehicle:forward=yes,motorcar=no impassable=yes smoothness=impassable`,
	} {
		for tags := range strings.FieldsSeq(cases) {
			if got, _ := drive(t, tags); got != want {
				t.Errorf("%s: got %s, want %s", tags, got, want)
			}
		}
	}
}

func TestWhatIsPaved(t *testing.T) {
	for want, cases := range map[bool]string{
		true: `highway=residential HIGHWAY=Track,Surface=Asphalt highway=track,surface=grass_paver highway=track,tracktype=grade1
			highway=track,surface=concrete:plates highway=track,surface=asphalt;sett highway=track,surface=unhewn_cobblestone
			surface=asphalt,tracktype=grade3,smoothness=bad surface=`,
		false: `highway=track surface=unpaved surface=rock surface=ice surface=snow surface=salt surface=wood surface=odd
			surface=asphalt;fine_gravel surface=asphalt/dirt surface=no_asphalt surface=odd,tracktype=grade1
			tracktype=grade3 smoothness=very_bad`,
	} {
		for tags := range strings.FieldsSeq(cases) {
			if directions, got := drive(t, tags); got != want || directions != "<>" {
				t.Errorf("%s: got %s and paved %v, want %v", tags, directions, got, want)
			}
		}
	}
}
