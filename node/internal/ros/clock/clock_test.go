package clock

import (
	"math"
	"slices"
	"testing"
	"time"
)

func TestAgesAndJumps(t *testing.T) {
	const second = Time(time.Second)
	var jumps []Jump
	c := New(true, func(j Jump) { jumps = append(jumps, j) })
	beforeClock := c.Read()
	c.SetSimulated(10 * second)
	arrival := c.Read()
	c.SetSimulated(12*second + minJump)
	c.SetSimulated(12 * second) // out of order, and no jump
	for _, x := range []struct {
		stamp   Time
		arrival Reading
		want    time.Duration
	}{
		{9 * second, arrival, 3 * time.Second},
		{0, arrival, 2 * time.Second},
		{99 * second, arrival, 2 * time.Second}, // a stamp in the future keeps nothing fresh
		{11 * second, beforeClock, time.Second},
	} {
		if got := c.Read().Age(x.stamp, x.arrival); got != x.want {
			t.Errorf("%+v: the age is %v", x, got)
		}
	}

	c.SetSimulated(11 * second)
	if age := c.Read().Age(10*second, arrival); age != math.MaxInt64 {
		t.Errorf("across a jump the age is %v", age)
	}
	c.UseSimulated(true)
	c.UseSimulated(false)
	if want := []Jump{{From: 12 * second, To: 11 * second}, {NewSource: true}}; c.Now() < 1e18 || !slices.Equal(jumps, want) {
		t.Errorf("the time is %v after the jumps %v", c.Now(), jumps)
	}
}
