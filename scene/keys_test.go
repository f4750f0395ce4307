package scene

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
)

func TestTheManualHasEverySetting(t *testing.T) {
	name := func(f reflect.StructField) string { return strings.Split(f.Tag.Get("yaml"), ",")[0] }
	var keys []string
	for section := range reflect.TypeFor[file]().Fields() {
		if section.Type.Kind() != reflect.Struct || name(section) == "history" {
			continue
		}
		for key := range section.Type.Fields() {
			if name(key) != "-" {
				keys = append(keys, name(section)+"."+name(key))
			}
		}
	}
	slices.Sort(keys)
	if manual := slices.Sorted(maps.Keys(testkit.Settings(t, "scene"))); !slices.Equal(keys, manual) {
		t.Errorf("a scene has\n%v\nand the manual\n%v", keys, manual)
	}
}
