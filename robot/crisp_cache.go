package robot

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"maps"
	"math"
	"slices"
	"sync"
)

type motionKey [sha256.Size]byte

func keyOf(a, b []float64) motionKey {
	data := make([]byte, 0, 16*crispDim)
	for _, x := range slices.Concat(a, b) {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
	}
	return sha256.Sum256(data)
}

// maxStations bounds the cache at about 450 MB. Motions beyond it are solved again when needed.
const maxStations = 8_000_000

// motionCache keeps solved motions, so that edge risks need no shooting.
type motionCache struct {
	mu       sync.RWMutex
	motions  map[motionKey][]station
	stations int
}

func (c *motionCache) get(key motionKey) ([]station, bool) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	stations, ok := c.motions[key]
	return stations, ok
}

func (c *motionCache) put(key motionKey, stations []station) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.motions == nil {
		c.motions = map[motionKey][]station{}
	}
	if c.stations+len(stations) <= maxStations {
		c.stations += len(stations) - len(c.motions[key])
		c.motions[key] = stations
	}
}

// motionHeader comes before each motion's stations in the saved cache.
type motionHeader struct {
	Key      motionKey
	Stations uint32
}

// MarshalBinary returns the solved motions, which a saved roadmap keeps. Their layout is part of
// that file's format.
func (c *CRISP) MarshalBinary() (data []byte, err error) {
	c.motions.mu.RLock()
	defer c.motions.mu.RUnlock()
	byBytes := func(a, b motionKey) int { return bytes.Compare(a[:], b[:]) }
	for _, key := range slices.SortedFunc(maps.Keys(c.motions.motions), byBytes) {
		stations := c.motions.motions[key]
		for _, part := range []any{motionHeader{key, uint32(len(stations))}, stations} {
			if data, err = binary.Append(data, binary.LittleEndian, part); err != nil {
				return nil, err
			}
		}
	}
	return data, nil
}

// UnmarshalBinary adds the motions that [CRISP.MarshalBinary] returned.
func (c *CRISP) UnmarshalBinary(data []byte) error {
	for r := bytes.NewReader(data); r.Len() > 0; {
		var h motionHeader
		err := binary.Read(r, binary.LittleEndian, &h)
		remaining := r.Len() / binary.Size(station{})
		if err != nil || h.Stations < 2 || int64(h.Stations) > int64(remaining) {
			return errors.New("the saved motions are damaged")
		}
		stations := make([]station, h.Stations)
		if err := binary.Read(r, binary.LittleEndian, stations); err != nil {
			return err
		}
		c.motions.put(h.Key, stations)
	}
	return nil
}
