package tracking_test

import (
	"flag"
	"image/color"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"github.com/golang/geo/r2"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg/draw"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/tracking"
)

var pictures = flag.String("pictures", "", "a `folder` in which to draw the recordings' tracks")

func rangesOf(t testing.TB, fields []string) []float32 {
	ranges := make([]float32, len(fields))
	for i, field := range fields {
		r, err := strconv.ParseFloat(field, 32)
		testkit.Check(t, err)
		ranges[i] = float32(r)
	}
	return ranges
}

// stillLaser reads a recording in which a row is the time and the ranges. like has the rest of each scan.
func stillLaser(t testing.TB, name string, like tracking.Scan) (scans []tracking.Scan) {
	testkit.Check(t, textio.Rows(testkit.Data(t, "laser/"+name+".csv.gz"), func(l *textio.Line) error {
		l.SplitTable()
		like.Time, like.Ranges = l.Float(0, "time"), rangesOf(t, l.Fields[1:])
		scans = append(scans, like)
		return nil
	}))
	return scans
}

func walkers(t testing.TB) []tracking.Scan {
	return stillLaser(t, "walkers", tracking.Scan{First: -math.Pi / 2, Step: 0.00613592, MinRange: 0.02, MaxRange: 5.6})
}

func openHall(t testing.TB) []tracking.Scan {
	return stillLaser(t, "open-hall", tracking.Scan{First: -3 * math.Pi / 4, Step: 0.00613592, MinRange: 0.03, MaxRange: 11})
}

func offices(t testing.TB) (scans []tracking.Scan) {
	testkit.Check(t, textio.Rows(testkit.Data(t, "laser/freiburg-079-corrected.log.gz"), func(l *textio.Line) error {
		if l.Fields[0] == "FLASER" {
			n := l.Int(1, "beams", 1000)
			at := r2.Point{X: l.Float(n+2, "x"), Y: l.Float(n+3, "y")}
			scans = append(scans, tracking.Scan{
				Time: l.Float(n+8, "time"), Laser: at, Robot: at, First: l.Float(n+4, "yaw") - math.Pi/2, Step: math.Pi / float64(n),
				MaxRange: 80, Ranges: rangesOf(t, l.Fields[2:n+2]),
			})
		}
		return nil
	}))
	return scans
}

// mapOf makes a map as SLAM does: a cell is a wall if a quarter of the beams that reach it end there.
func mapOf(t testing.TB, scans []tracking.Scan) (*roadmap.Grid, []r2.Point) {
	const side, resolution = 1400, 0.05
	m := roadmap.Map{Width: side, Height: side, Resolution: resolution, Origin: r2.Point{X: -40, Y: -35}, Cells: make([]int8, side*side)}
	reached, ended := make([]int32, len(m.Cells)), make([]int32, len(m.Cells))
	cellOf := func(p r2.Point) int { return int((p.Y-m.Origin.Y)/resolution)*side + int((p.X-m.Origin.X)/resolution) }
	for _, s := range scans {
		for i, r := range s.Ranges {
			along := plane.Heading(s.First + float64(i)*s.Step)
			for d := float64(r); d > 0 && r < 20; d -= resolution {
				reached[cellOf(s.Laser.Add(along.Mul(d)))]++
			}
			if r < 20 {
				ended[cellOf(s.Laser.Add(along.Mul(float64(r))))]++
			}
		}
	}
	var walls []r2.Point
	for i := range m.Cells {
		if ended[i] > 1 && 4*ended[i] >= reached[i] {
			m.Cells[i] = 100
			walls = append(walls, m.Origin.Add(r2.Point{X: float64(i%side) + 0.5, Y: float64(i/side) + 0.5}.Mul(resolution)))
		}
	}
	grid, err := roadmap.NewGrid(m, true)
	testkit.Check(t, err)
	return grid, walls
}

// replay is what a tracker has made of a recording.
type replay struct {
	trails     map[string][]r2.Point // of the tracks, while they move
	speeds     []float64
	last       []tracking.Track
	mostStill  int
	withMovers []int // the scans
}

func replayOf(t testing.TB, tracker *tracking.Tracker, scans []tracking.Scan) *replay {
	r := &replay{trails: map[string][]r2.Point{}}
	for i, s := range scans {
		testkit.Check(t, tracker.Scan(s))
		testkit.Check(t, tracker.Blindness(""))
		still := 0
		r.last = tracker.Tracks()
		for _, track := range r.last {
			if !moves(track) {
				still++
				continue
			}
			r.trails[track.ID] = append(r.trails[track.ID], centre(track))
			r.speeds = append(r.speeds, plane.Norm(track.Velocity))
		}
		if r.mostStill = max(r.mostStill, still); still < len(r.last) {
			r.withMovers = append(r.withMovers, i)
		}
	}
	t.Logf("%d ids have moved, at a median of %.2f m/s, in %d of %d scans; there were at most %d still tracks",
		len(r.trails), testkit.Median(r.speeds), len(r.withMovers), len(scans), r.mostStill)
	return r
}

// draw saves the walls in grey, the last still tracks in red, and each id's trail in a colour.
func (r *replay) draw(t testing.TB, name string, walls []r2.Point) {
	if *pictures == "" {
		return
	}
	xys := func(points []r2.Point) (all plotter.XYs) {
		for _, p := range points {
			all = append(all, plotter.XY(p))
		}
		return all
	}
	p := plot.New()
	p.Add(&plotter.Scatter{XYs: xys(walls), GlyphStyle: draw.GlyphStyle{Color: color.Gray{Y: 170}, Radius: 0.7, Shape: draw.BoxGlyph{}}})
	for id, trail := range r.trails {
		number, _ := strconv.Atoi(id[len("track-"):])
		p.Add(&plotter.Line{XYs: xys(trail), LineStyle: draw.LineStyle{Color: plotutil.Color(1 + number%6), Width: 1}})
	}
	for _, track := range r.last {
		if !moves(track) {
			p.Add(&plotter.Line{XYs: xys(append(track.Footprint, track.Footprint[0])), LineStyle: draw.LineStyle{Color: color.RGBA{R: 255, A: 255}, Width: 2}})
		}
	}
	testkit.Check(t, p.Save(1100, 700, filepath.Join(*pictures, name+".png")))
}

// longTrails returns how many trails are over 3 m long.
func (r *replay) longTrails() (long int) {
	for _, trail := range r.trails {
		if plane.Length(trail) > 3 {
			long++
		}
	}
	return long
}

// outline returns how many metres it is round all of the last tracks.
func (r *replay) outline() (metres float64) {
	for _, track := range r.last {
		metres += plane.Length(append(slices.Clip(track.Footprint), track.Footprint[0]))
	}
	return metres
}

// Nearly half of this laser's beams have no echo, which it writes as 0 or a few millimetres.
func TestTheRecordingOfAnOpenHall(t *testing.T) {
	scans := openHall(t)
	r := replayOf(t, &tracking.Tracker{RobotRadius: 0.3}, scans)
	r.draw(t, "open-hall", nil)
	// One person walks out of range and comes back, and another walks round the laser.
	if r.longTrails() != 3 || len(r.withMovers) < len(scans)*4/5 {
		t.Errorf("%d trails are over 3 m long, and something moves in %d scans", r.longTrails(), len(r.withMovers))
	}
}

func TestTheRecordingOfWalkers(t *testing.T) {
	r := replayOf(t, new(tracking.Tracker), walkers(t))
	r.draw(t, "walkers", nil)
	long := r.longTrails()
	if speed := testkit.Median(r.speeds); speed < 0.6 || speed > 1.5 || long < len(r.trails)*2/3 {
		t.Errorf("%d of %d trails are over 3 m long, and the median speed is %.2f m/s", long, len(r.trails), speed)
	}
}

func TestTheRecordingOfOffices(t *testing.T) {
	scans := offices(t)
	grid, walls := mapOf(t, scans)
	tracker := &tracking.Tracker{RobotRadius: 0.22}
	tracker.SetWalls(grid)
	r := replayOf(t, tracker, scans)
	r.draw(t, "offices", walls)
	// The log has no labels. These scans are model-labelled, from pictures of their echoes, as showing someone who walks.
	people := [][2]int{{2685, 2710}, {4175, 4235}, {4385, 4510}, {4560, 4590}}
	falsely := slices.DeleteFunc(slices.Clone(r.withMovers), func(scan int) bool {
		return slices.ContainsFunc(people, func(span [2]int) bool { return scan >= span[0] && scan < span[1] })
	})
	if t.Logf("%d of those scans show nobody", len(falsely)); len(falsely) > len(scans)/50 || len(r.withMovers)-len(falsely) < 100 {
		t.Error("want under 2 % of all scans, and 100 with the people")
	}
	unmapped := replayOf(t, new(tracking.Tracker), scans)
	if t.Logf("it is %.0f m round the last tracks, and %.0f m without the map", r.outline(), unmapped.outline()); 5*r.outline() > unmapped.outline() {
		t.Error("the walls are taken for other things")
	}
}

// It goes through the log four times, and reports the live heap after the first and after the last.
func BenchmarkMemory(b *testing.B) {
	scans := offices(b)
	grid, _ := mapOf(b, scans)
	for name, walls := range map[string]*roadmap.Grid{"map": grid, "no map": nil} {
		b.Run(name, func(b *testing.B) {
			var tracker tracking.Tracker
			tracker.SetWalls(walls)
			before := liveHeap()
			for lap := range 4 {
				for _, s := range scans {
					s.Time += 2000 * float64(lap)
					testkit.Check(b, tracker.Scan(s))
				}
				b.ReportMetric(liveHeap()-before, "kB-after-lap-"+strconv.Itoa(lap+1))
			}
			b.ReportMetric(b.Elapsed().Seconds()*1000/float64(4*len(scans)), "ms/scan")
			runtime.KeepAlive(&tracker)
		})
	}
}
