package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/figure"
	"github.com/shadowplan/shadowplan/internal/atomicfile"
	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/roads"
)

type routeFlags struct {
	searchFlags
	from, to, geojson, gpx string
}

type routePath struct {
	Length         float64 `json:"length"`
	LongestUnpaved float64 `json:"longest_unpaved"`
	Vertices       []int64 `json:"vertices"`
}

func routeCommand(out *console) *cobra.Command {
	var f routeFlags
	c := &cobra.Command{
		Use:     "route FILE.osm[.gz|.bz2|.pbf] --from LAT,LON --to LAT,LON",
		Short:   "Trade a drive's length against its longest unpaved stretch",
		Example: "  shadowplan route examples/valley.osm --from 46.000,9.000 --to 46.000,9.040 --gpx valley.gpx",
		Args:    argument("map file", true),
		RunE:    f.run,
	}
	f.register(c, out)
	f.registerAlgorithm(c)
	f.registerEps(c, "ε on both objectives")
	c.Flags().StringVar(&f.from, "from", "", "the start, as `LAT,LON` in degrees")
	c.Flags().StringVar(&f.to, "to", "", "the goal, as `LAT,LON` in degrees")
	c.Flags().StringVar(&f.geojson, "geojson", "", "write the routes to `FILE` as GeoJSON")
	c.Flags().StringVar(&f.gpx, "gpx", "", "write the routes to `FILE` as GPX")
	required(c, "from", "to")
	return c
}

func parsePlace(flag, text string) (roads.Place, error) {
	parts := strings.Split(text, ",")
	if len(parts) != 2 {
		return roads.Place{}, fmt.Errorf("%s is %q; want LAT,LON in degrees with decimal points", flag, text)
	}
	lat, latErr := textio.Float(flag+"'s latitude", strings.TrimSpace(parts[0]))
	lon, lonErr := textio.Float(flag+"'s longitude", strings.TrimSpace(parts[1]))
	return roads.Place{Lat: lat, Lon: lon}, cmp.Or(latErr, lonErr)
}

// farSnap is the distance to a road, in metres, from which the user is told of it.
const farSnap = 200

func (f *routeFlags) run(c *cobra.Command, args []string) error {
	o, err := f.options()
	from, fromErr := parsePlace("--from", f.from)
	to, toErr := parsePlace("--to", f.to)
	if err = cmp.Or(err, fromErr, toErr); err != nil {
		return err
	}
	o.Eps = []float64{f.eps, f.eps}
	network, err := roads.Load(c.Context(), args[0])
	if err != nil {
		return err
	}
	var a answer[routePath]
	var r roads.Result
	err = timed(c.Context(), &f.searchFlags, &a, func(ctx context.Context) (_ outcome, err error) {
		r, err = network.Route(ctx, from, to, roads.Options{Options: o})
		return outcome{r.Complete, r.OutOfMemory, r.EpsProved, r.Stats}, err
	})
	if errors.Is(err, roads.ErrNoRoute) {
		a.Error = err.Error()
		a.Complete = true
		if f.json {
			return cmp.Or(a.print(f.console, true, table[routePath]{}), error(noPathError{err}))
		}
		return noPathError{err}
	} else if err != nil {
		return err
	}
	for i, end := range []string{"start", "goal"} {
		if r.Snapped[i] > farSnap {
			f.status.warn(fmt.Sprintf("the %s is %.0f m from the nearest road from which the trip is possible", end, r.Snapped[i]))
		}
	}
	for _, route := range r.Routes {
		a.Paths = append(a.Paths, routePath{route.Length, route.LongestUnpaved, route.Nodes})
		a.Start = route.Nodes[0]
		a.Goal = &route.Nodes[len(route.Nodes)-1]
	}
	t := table[routePath]{header: "length (m)\tlongest unpaved (m)\tnodes\t"}
	t.row = func(_ int, p routePath) string {
		return fmt.Sprintf("%.1f\t%.1f\t%d\t", p.Length, p.LongestUnpaved, len(p.Vertices))
	}
	err = a.print(f.console, f.json, t)
	return cmp.Or(err, f.save(network, r.Routes))
}

func (f *routeFlags) save(network *roads.Network, routes []roads.Route) (err error) {
	if f.geojson != "" {
		err = atomicfile.Write(f.geojson, func(w io.Writer) error { return roads.WriteGeoJSON(w, routes) })
	}
	if err == nil && f.gpx != "" {
		err = atomicfile.Write(f.gpx, func(w io.Writer) error { return roads.WriteGPX(w, routes) })
	}
	if err == nil && f.plot != "" {
		err = figure.Save(f.plot, figure.Roads(network, routes)...)
	}
	return err
}
