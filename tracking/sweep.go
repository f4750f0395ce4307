package tracking

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// pose is where a laser is, and by how many radians it has turned since its scan's stamp.
type pose struct {
	at   r2.Point
	turn float64
}

// sweep says where each beam of a scan began, where it pointed, and when.
type sweep struct {
	beams       int
	first, step float64
	// The first and the last beam were so many seconds after the stamp.
	begins, ends float64
	// poses are spread evenly from the first beam to the last. A laser that has not moved has one.
	poses []pose
}

// instantOf returns the sweep of a scan that has taken no time.
func instantOf(s *Scan) sweep {
	return sweep{beams: len(s.Ranges), first: s.First, step: s.Step, poses: []pose{{at: s.Laser}}}
}

// laser returns where the laser was halfway.
func (s *sweep) laser() r2.Point { return s.poses[len(s.poses)/2].at }

func (s *sweep) share(beam float64) float64 { return min(max(beam/float64(s.beams), 0), 1) }

// delayOf returns how many seconds after the stamp a beam was.
func (s *sweep) delayOf(beam int) float64 {
	return s.begins + (s.ends-s.begins)*s.share(float64(beam))
}

func (s *sweep) poseOf(beam float64) pose {
	if len(s.poses) == 1 {
		return s.poses[0]
	}
	along := s.share(beam) * float64(len(s.poses)-1)
	i := min(int(along), len(s.poses)-2)
	a, b, share := s.poses[i], s.poses[i+1], along-float64(i)
	return pose{plane.Lerp(a.at, b.at, share), a.turn + (b.turn-a.turn)*share}
}

// along returns the place at a distance along a beam.
func (s *sweep) along(beam int, distance float64) r2.Point {
	p := s.poseOf(float64(beam))
	return p.at.Add(plane.Heading(s.first + float64(beam)*s.step + p.turn).Mul(distance))
}

// beamTo returns the beam that points at a place, as a fraction, and the distance along it. The beam need not exist.
func (s *sweep) beamTo(at r2.Point) (beam, distance float64) {
	middle, round := float64(s.beams-1)/2, 2*math.Pi/math.Abs(s.step) // in beams
	beam = middle
	var from r2.Point
	var bearing float64
	for i := range min(len(s.poses), 3) { // the pose depends on the beam, but only a little
		p := s.poseOf(beam)
		if i == 0 || i == 1 && p.at != from {
			offset := at.Sub(p.at)
			from, bearing, distance = p.at, math.Atan2(offset.Y, offset.X), plane.Norm(offset)
		}
		beam = (bearing - s.first - p.turn) / s.step
		beam -= round * math.RoundToEven((beam-middle)/round)
	}
	return beam, distance
}

// index returns a beam's place in the scan, across the seam of one that goes all round.
func (s *sweep) index(beam int) (i int, exists bool) {
	if beam >= 0 && beam < s.beams {
		return beam, true
	}
	return (beam%s.beams + s.beams) % s.beams, math.Abs(s.step)*float64(s.beams+1) >= 2*math.Pi
}

// spacing returns how far apart two beams are at a distance.
func (s *sweep) spacing(distance float64) float64 { return distance * math.Abs(s.step) }

// corrected returns the sweep as it lies on the map.
func (s sweep) corrected(c correction) sweep {
	poses := make([]pose, len(s.poses))
	for i, p := range s.poses {
		poses[i] = pose{p.at.Add(c.shift), p.turn}
	}
	s.poses, s.first = poses, s.first+c.turn
	return s
}
