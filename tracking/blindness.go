package tracking

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// whyBlind returns nil if a laser could see in a view of a scan. missed is the share of its beams that have missed a wall of
// the map, if there is one.
func (l *laser) whyBlind(s *Scan, v *view, hasMap bool, missed float64) error {
	var shares [echo + 1]float64
	for _, a := range v.answers {
		shares[a] += 1 / float64(v.beams)
	}
	switch lost := l.lostAngle(v); {
	case missed >= 0.03 && shares[echo] < missed/10:
		return fmt.Errorf("%.0f %% of its beams have no echo from walls that are in range", 100*missed)
	case shares[blocked] > 0.95*(1-shares[shaded]) && shares[blocked] > 0.5:
		return errors.New("nearly all of its ranges are errors, or are of something that covers it")
	case !hasMap && shares[echo] == 0 && shares[shaded] < 0.5 && !s.reachesBeyond(v.furthest):
		return errors.New("all of its ranges are 0, NaN or errors, and no map says that nothing is in range")
	case lost >= min(math.Pi/2, 0.9*math.Abs(v.step)*float64(v.beams)):
		return fmt.Errorf("it has lost the echoes of %.0f° at once", lost*180/math.Pi)
	}
	return nil
}

// reachesBeyond reports whether any beam says outright that nothing is within a distance.
func (s *Scan) reachesBeyond(distance float64) bool {
	return slices.ContainsFunc(s.Ranges, func(r float32) bool { return float64(r) >= distance })
}

// lostAngle returns over how many radians a view lacks the echoes that the laser had when it could last see. Both the
// beam and the place must have lost theirs: a turn changes only the first, and a jump of the localiser only the second.
func (l *laser) lostAngle(v *view) (angle float64) {
	if l.last == nil {
		return 0
	}
	const samples, passerBy = 360, 0.5 // what is nearer than so many metres fills a wide angle, and may soon be gone
	every, sure := l.last.beams/samples+1, l.sureRange(v)
	for i := 0; i < l.last.beams; i += every {
		reach, was := l.last.reach(i)
		if was != echo || v.answers[i*v.beams/l.last.beams] == echo {
			continue
		}
		beam, distance := v.beamTo(l.last.along(i, reach))
		now, exists := v.index(int(math.Round(beam)))
		if exists && distance > max(passerBy, v.nearest+onWall) && distance < sure &&
			l.records[now].silence == open && v.answers[now] != echo && v.answers[now] != shaded {
			angle += float64(every) * math.Abs(l.last.step)
		}
	}
	return angle
}
