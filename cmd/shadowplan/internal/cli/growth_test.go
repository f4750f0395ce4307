package cli

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
)

func repeat(n int, row func(i int) string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(row(i))
	}
	return text.String()
}

const growthScene = "version: 1\nrobot: {radius: 0.2}\nstart: [1, 1]\ngoal: [29, 14]\n"

func ringScene(shadows, corners int) string {
	return growthScene + "roadmap: {bounds: [0, 0, 30, 15]}\nobstacles:\n" + repeat(10, func(o int) string {
		return "- shadows:\n" + repeat(shadows, func(s int) string {
			radius := 2 * float64(s+1) / float64(shadows)
			return fmt.Sprintf("  - {risk: %.5f, polygon: [%s]}\n", math.Exp(-2*radius), repeat(corners, func(k int) string {
				sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(corners))
				return fmt.Sprintf("[%.4f, %.4f], ", 4+2.5*float64(o)+radius*cos, 3+float64(o*4%9)+radius*sin)
			}))
		})
	})
}

// lattice writes a row for each pair of neighbours in a square of about n places, numbered from 0.
func lattice(n int, place func(id, x, y int) string, link func(u, v int) string) (places, links string, last int) {
	side := int(math.Sqrt(float64(n)))
	places = repeat(side*side, func(i int) string { return place(i, i%side, i/side) })
	return places, repeat(side*side, func(i int) (rows string) {
		if i%side > 0 {
			rows = link(i-1, i)
		}
		if i >= side {
			rows += link(i-side, i)
		}
		return rows
	}), side*side - 1
}

// growing returns, for a factor of 1 or 10, commands whose input has grown by it.
var growing = map[string]func(k int) job{
	"shadows":        func(k int) job { return job{"plan @s", map[string]string{"s": ringScene(30*k, 4)}} },
	"polygon-points": func(k int) job { return job{"plan @s", map[string]string{"s": ringScene(10, 16*k)}} },
	"map-cells": func(k int) job {
		perMetre := int(20 * math.Sqrt(float64(k)))
		w, h := 30*perMetre, 15*perMetre
		return job{"plan @s", map[string]string{
			"s": growthScene + "map: m\n",
			"m": fmt.Sprintf("{image: p, resolution: %v, origin: [0, 0, 0], occupied_thresh: 0.65, free_thresh: 0.2}", 1/float64(perMetre)),
			"p": fmt.Sprintf("P5 %d %d 255 ", w, h) + repeat(w*h, func(i int) string {
				return map[bool]string{true: "\x00", false: "\xff"}[i%w/perMetre%4 == 3 && i/w/perMetre%3 == 0]
			}),
		}}
	},
	"arcs": func(k int) job {
		_, arcs, last := lattice(30000*k, func(int, int, int) string { return "" }, func(u, v int) string { return fmt.Sprintln("a", u, v, 1+u*v%97) })
		return job{fmt.Sprint("graph @g --start 0 --goal ", last), map[string]string{"g": fmt.Sprintln("p sp", last, strings.Count(arcs, "\n")) + arcs}}
	},
	"osm-nodes": func(k int) job {
		nodes, ways, _ := lattice(5000*k, func(id, x, y int) string {
			return fmt.Sprintf(`<node id="%d" lat="%v" lon="%v"/>`, id, float64(y)/1e3, float64(x)/1e3)
		}, func(u, v int) string {
			return fmt.Sprintf(`<way id="%d"><nd ref="%d"/><nd ref="%d"/><tag k="highway" v="road"/></way>`, u<<20+v, u, v)
		})
		return job{"route @m --from 0,0 --to 0.06,0.06", map[string]string{"m": "<osm>" + nodes + ways + "</osm>"}}
	},
	"points-of-interest": func(k int) job {
		vertices, edges, _ := lattice(1000, func(id, _, _ int) string {
			return fmt.Sprint(id, " 0 0", repeat(20*k, func(p int) string { return fmt.Sprint(" ", 3*k*id+p) }), "\n")
		}, func(u, v int) string { return fmt.Sprintln(u, v, "1 1 0 0 1") })
		return job{"inspect --vertices @v --edges @e --time-limit 1ns", map[string]string{"v": vertices, "e": edges}}
	},
}

// BenchmarkGrowth runs whole commands on inputs of the usual size and of ten times that.
func BenchmarkGrowth(b *testing.B) {
	for name, input := range growing {
		for _, k := range []int{1, 10} {
			b.Run(fmt.Sprintf("%s/x%d", name, k), func(b *testing.B) {
				args := input(k).with(b, "unused", "")
				b.ReportAllocs()
				testkit.TimeEach(b, 1, func(int) {
					if code, _, stderr := run(b.Context(), args...); code != 0 {
						b.Fatal(stderr)
					}
				})
			})
		}
	}
}
