package robot

import (
	"math"
	"math/rand/v2"

	"github.com/golang/geo/r3"
	"gonum.org/v1/gonum/num/quat"
	spatial "gonum.org/v1/gonum/spatial/r3"

	"github.com/shadowplan/shadowplan/robot/internal/rod"
)

func rotation(axis r3.Vector, angle float64) quat.Number {
	return quat.Number(spatial.NewRotation(angle, spatial.Vec(axis)))
}

// frame returns the orientation with these y and z axes, which must be orthonormal.
func frame(y, z r3.Vector) quat.Number {
	up, side := r3.Vector{Z: 1}, r3.Vector{Y: 1}
	axis := up.Cross(z)
	if axis.Norm() < 1e-12 {
		axis = side
	}
	tilt := rotation(axis, up.Angle(z).Radians())
	tilted := r3.Vector(spatial.Rotation(tilt).Rotate(spatial.Vec(side)))
	twist := rotation(z, math.Atan2(tilted.Cross(y).Dot(z), tilted.Dot(y)))
	return quat.Mul(twist, tilt)
}

// arcsTo returns the controls with which two circular arcs would meet square at a point. They are
// exact where the arcs are straight, and elsewhere only say where to steer.
func (c *CRISP) arcsTo(grasp r3.Vector) (t rod.Tubes) {
	chords := [2]r3.Vector{grasp.Sub(c.spec.Entries[0]), grasp.Sub(c.spec.Entries[1])}
	normal := chords[1].Cross(chords[0]).Normalize()
	bend := (math.Pi/2 - chords[0].Angle(chords[1]).Radians()) / 2
	for i, chord := range chords {
		q := quat.Mul(rotation(normal, bend*float64(2*i-1)), frame(normal, chord.Normalize()))
		t.Base[i] = rod.Pose{P: c.spec.Entries[i], Q: unit(q)}
		t.Length[i] = chord.Norm()
		if bend != 0 {
			t.Length[i] *= bend / math.Sin(bend)
		}
	}
	t.Length[0] += rod.TipLength
	return t
}

// straightShapes returns a valid unloaded shape, if there is one that points into the workspace.
// Straight tubes meet square on the sphere whose diameter joins the entries.
func (c *CRISP) straightShapes() [][]float64 {
	e := c.spec.Entries
	middle := e[0].Add(e[1]).Mul(0.5)
	axis := e[1].Sub(e[0])
	inward := c.spec.Workspace[0].Add(c.spec.Workspace[1]).Mul(0.5).Sub(middle)
	inward = axis.Cross(inward).Cross(axis).Normalize()
	rng := rand.New(rand.NewPCG(1, 1))
	for try := range 200 {
		direction := inward.Add(randomVector(rng).Mul(float64(try) / 400)).Normalize()
		q := configOf(c.arcsTo(middle.Add(direction.Mul(axis.Norm()/2))), rod.Wrench{})
		if c.Check(q) == nil {
			return [][]float64{q}
		}
	}
	return nil
}

func randomVector(rng *rand.Rand) r3.Vector {
	return r3.Vector{X: between(rng, -1, 1), Y: between(rng, -1, 1), Z: between(rng, -1, 1)}
}

// Roots implements roadmap.Grower.
func (c *CRISP) Roots() [][]float64 { return c.roots }

// Sample returns unsolved controls that lead roughly to a point of the workspace. Uniform controls
// would nearly all tear the grasp apart.
func (c *CRISP) Sample(rng *rand.Rand) []float64 {
	const maxTilt, maxStretch, draws = 0.3, 0.03, 100
	lo, hi := c.spec.Workspace[0], c.spec.Workspace[1]
	var t rod.Tubes
	for range draws {
		grasp := r3.Vector{X: between(rng, lo.X, hi.X), Y: between(rng, lo.Y, hi.Y), Z: between(rng, lo.Z, hi.Z)}
		t = c.arcsTo(grasp)
		if t.Length[0] <= tubeLengths[0] && t.Length[1] <= tubeLengths[1] {
			break
		}
	}
	for i := range 2 {
		t.Base[i].Q = quat.Mul(rotation(randomVector(rng), between(rng, 0, maxTilt)), t.Base[i].Q)
		stretched := t.Length[i] * between(rng, 1-maxStretch, 1+maxStretch)
		t.Length[i] = min(max(stretched, minInsertion), tubeLengths[i])
	}
	return configOf(t, rod.Wrench{})
}

// Steer implements roadmap.Grower. It follows from's branch of shapes towards the controls of
// toward, and stops short of where that branch ends or meets a wall.
func (c *CRISP) Steer(from, toward []float64) []float64 {
	const backOff = 2 // stations; a shape at the very end of its branch would join no other
	stations, arrived := c.follow(from, toward)
	last := len(stations) - 1
	if !arrived {
		last -= backOff
	}
	if last < 1 {
		return nil
	}
	return configOf(c.tubesAt(from, toward, stations[last].Share), stations[last].Wrench)
}
