package config

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/node/internal/ros/param"
)

func TestTheManualHasEachNodesParametersAndDefaults(t *testing.T) {
	for node, table := range map[string]func(*Values) param.Table{
		"planner": (*Values).Table, "tracker": (*Values).TrackerTable, "controller": (*Values).ControllerTable,
	} {
		manual, v := testkit.Settings(t, node), Defaults()
		names, _ := table(&v).List(nil, 0)
		slices.Sort(names)
		if listed := slices.Sorted(maps.Keys(manual)); !slices.Equal(names, listed) {
			t.Errorf("the %s has\n%v\nand the manual\n%v", node, names, listed)
		}
		for name, value := range manual {
			stated := Defaults()
			if value == "" && (strings.HasSuffix(name, "_file") || strings.HasSuffix(name, "directory")) { // any other "none" is an empty list
				value = `""`
			}
			_, err := table(&stated).Load("/"+node, []param.Override{{Text: name + ":=" + cmp.Or(value, "[]")}})
			if err != nil || fmt.Sprint(stated) != fmt.Sprint(v) {
				t.Errorf("%s is not the default of %s: %v", value, name, err)
			}
		}
	}
}
