package roads

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"strconv"
	"strings"
)

const credit = "© OpenStreetMap contributors, ODbL"

func (r *Route) title() string {
	return fmt.Sprintf("%.2f km, at most %.0f m unpaved at a stretch", r.Length/1000, r.LongestUnpaved)
}

// line falls back on Places, for a route that the caller has made.
func (r *Route) line() []Place {
	if len(r.Line) == 0 {
		return r.Places
	}
	return r.Line
}

// WriteGeoJSON writes a FeatureCollection with a LineString per route.
func WriteGeoJSON(w io.Writer, routes []Route) error {
	type object = map[string]any
	features := []object{}
	for _, r := range routes {
		var line [][2]float64
		places := r.line()
		for i := range max(2, len(places)) { // a LineString needs two positions
			p := places[min(i, len(places)-1)]
			line = append(line, [2]float64{p.Lon, p.Lat})
		}
		features = append(features, object{
			"type":     "Feature",
			"geometry": object{"type": "LineString", "coordinates": line},
			"properties": object{
				"name": r.title(), "length": r.Length, "longest_unpaved": r.LongestUnpaved, "roads": append([]string{}, r.Roads...),
			},
		})
	}
	return json.NewEncoder(w).Encode(object{"type": "FeatureCollection", "attribution": credit, "features": features})
}

// WriteGPX writes GPX 1.1 with a track per route.
func WriteGPX(w io.Writer, routes []Route) error {
	type point struct {
		Lat string `xml:"lat,attr"` // the schema's decimals may not have exponents
		Lon string `xml:"lon,attr"`
	}
	type track struct {
		Name   string  `xml:"name"`
		Roads  string  `xml:"desc,omitempty"`
		Points []point `xml:"trkseg>trkpt"`
	}
	file := struct {
		XMLName xml.Name `xml:"http://www.topografix.com/GPX/1/1 gpx"`
		Version string   `xml:"version,attr"`
		Creator string   `xml:"creator,attr"`
		Credit  string   `xml:"metadata>desc"`
		Tracks  []track  `xml:"trk"`
	}{Version: "1.1", Creator: "shadowplan", Credit: credit}
	for _, r := range routes {
		t := track{Name: r.title(), Roads: strings.Join(r.Roads, ", ")}
		for _, p := range r.line() {
			t.Points = append(t.Points, point{degrees(p.Lat), degrees(p.Lon)})
		}
		file.Tracks = append(file.Tracks, t)
	}
	text, err := xml.MarshalIndent(file, "", " ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}

func degrees(angle float64) string { return strconv.FormatFloat(angle, 'f', 7, 64) }
