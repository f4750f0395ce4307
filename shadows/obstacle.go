package shadows

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
)

// Shadow is a filled polygon, convex or not, in either winding, grown by Margin. One point makes a
// disc, and two a capsule.
type Shadow struct {
	Polygon []r2.Point
	Margin  float64
	Risk    float64
}

// Obstacle has either Shadows, which need not be nested, or a Footprint with its Covariance.
type Obstacle struct {
	ID        string
	Shadows   []Shadow
	Footprint []r2.Point
	// Covariance is that of the footprint's position: xx, xy, yx, yy. Zero means "not given", never
	// certainty, and is refused with a footprint.
	Covariance [4]float64
	// Margin grows the Footprint, so that one point makes a disc.
	Margin float64

	// Velocity is in metres a second. The obstacle moves if it or its covariance is not zero. After t seconds
	// the position's covariance is Covariance + t²·VelocityCovariance. Shadows move only at a known velocity.
	Velocity           r2.Point
	VelocityCovariance [4]float64
	// Age is how many seconds ago a moving obstacle was at the place given.
	Age float64
}

// Error says what is wrong with one obstacle of a list.
type Error struct {
	Index int
	ID    string
	Err   error
}

func (e *Error) Error() string {
	return fmt.Sprintf("obstacle %.80q (number %d): %v", e.ID, e.Index+1, e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// Compile checks the obstacles and prepares them for queries. They must not change afterwards. An
// obstacle without an id is named after its index, such as "#3". A fault in one is an [*Error].
func Compile(obstacles ...Obstacle) ([]*Field, error) {
	if err := limits.Check("obstacles", len(obstacles), limits.Obstacles); err != nil {
		return nil, err
	}
	fields := make([]*Field, len(obstacles))
	seen := map[string]bool{}
	points := 0
	for i, o := range obstacles {
		if o.ID == "" {
			o.ID = fmt.Sprint("#", i)
		}
		points += len(o.Footprint)
		for _, s := range o.Shadows {
			points += len(s.Polygon)
		}
		err := errors.Join(cmp.Or(o.check(), o.checkMotion()), limits.Check("polygon points in all", points, limits.ScenePoints))
		if seen[o.ID] {
			err = errors.New("the id is repeated")
		}
		seen[o.ID] = true
		if err != nil {
			return nil, &Error{i, o.ID, err}
		}
		fields[i] = newField(o, Model{}, 0)
	}
	return fields, nil
}

func (o *Obstacle) check() error {
	switch {
	case len(o.Shadows) > 0 && len(o.Footprint) > 0:
		return errors.New("it has both shadows and a footprint; give one")
	case len(o.Footprint) > 0:
		return o.checkFootprint()
	case len(o.Shadows) == 0:
		return errors.New("it has neither shadows nor a footprint")
	case o.Covariance != [4]float64{}:
		return errors.New("it has a covariance beside its shadows; a covariance goes with a footprint")
	case o.Margin != 0:
		return errors.New("it has a margin beside its shadows; that grows a footprint, and each shadow has its own")
	}
	if err := limits.Check("shadows", len(o.Shadows), limits.Shadows); err != nil {
		return err
	}
	for i, s := range o.Shadows {
		if err := s.check(); err != nil {
			return fmt.Errorf("shadows[%d].%w", i, err)
		}
	}
	return nil
}

func (o *Obstacle) checkFootprint() error {
	if err := cmp.Or(checkPolygon("footprint", o.Footprint), limits.Distance("margin", o.Margin)); err != nil {
		return err
	}
	if o.Covariance == [4]float64{} {
		return errors.New("covariance is zero, which means not given; a certain obstacle is a shadow of risk 1")
	}
	return checkCovariance("covariance", o.Covariance)
}

func (s *Shadow) check() error {
	if err := checkRisk(s.Risk); err != nil {
		return err
	}
	if err := limits.Distance("margin", s.Margin); err != nil {
		return err
	}
	return checkPolygon("polygon", s.Polygon)
}

func checkRisk(risk float64) error {
	if !(risk >= 0 && risk <= 1) {
		return fmt.Errorf("risk is %v; want 0 to 1", risk)
	}
	return nil
}

func checkPolygon(name string, polygon []r2.Point) error {
	if len(polygon) == 0 || len(polygon) > limits.PolygonPoints {
		return fmt.Errorf("%s has %d points; want 1 up to the limit of %d", name, len(polygon), limits.PolygonPoints)
	}
	for _, p := range polygon {
		if err := limits.Position(name, p.X, p.Y); err != nil {
			return err
		}
	}
	return nil
}

func (o *Obstacle) equal(p *Obstacle) bool {
	sameMotion := o.Velocity == p.Velocity && o.VelocityCovariance == p.VelocityCovariance && o.Age == p.Age
	return sameMotion && o.ID == p.ID && o.Covariance == p.Covariance && o.Margin == p.Margin && slices.Equal(o.Footprint, p.Footprint) &&
		slices.EqualFunc(o.Shadows, p.Shadows, func(a, b Shadow) bool {
			return a.Risk == b.Risk && a.Margin == b.Margin && slices.Equal(a.Polygon, b.Polygon)
		})
}
