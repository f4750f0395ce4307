package shadows

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
)

// ReadBoxes reads the paper's shadow files. A line that begins with # starts an obstacle, and each
// row "left top width height risk" is the box between (left, top) and (left+width, top-height).
// The obstacles are named 1, 2 and so on.
func ReadBoxes(path string) ([]Obstacle, error) {
	var obstacles []Obstacle
	starts, points := false, 0
	err := textio.Lines(path, func(l *textio.Line) error {
		if len(l.Fields) == 0 {
			starts = true
			return nil
		}
		l.Want("left", "top", "width", "height", "risk")
		left, top := l.Float(0, "left"), l.Float(1, "top")
		right := left + l.Float(2, "width")
		bottom := top - l.Float(3, "height")
		s := Shadow{Risk: l.Float(4, "risk"), Polygon: []r2.Point{
			{X: left, Y: top}, {X: right, Y: top}, {X: right, Y: bottom}, {X: left, Y: bottom},
		}}
		if starts {
			obstacles = append(obstacles, Obstacle{ID: strconv.Itoa(len(obstacles) + 1)})
			starts = false
		} else if len(obstacles) == 0 {
			return errors.New("a shadow comes before the # line that starts its obstacle")
		}
		o := &obstacles[len(obstacles)-1]
		o.Shadows = append(o.Shadows, s)
		points += len(s.Polygon)
		return errors.Join(s.check(), limits.Check("obstacles", len(obstacles), limits.Obstacles),
			limits.Check("shadows in one obstacle", len(o.Shadows), limits.Shadows),
			limits.Check("polygon points in all", points, limits.ScenePoints))
	})
	if err == nil && len(obstacles) == 0 && !starts {
		err = fmt.Errorf("%s: the file is empty; for a world without obstacles, write one # line", path)
	}
	return obstacles, err
}
