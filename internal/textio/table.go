package textio

import (
	"strconv"
	"strings"
	"unicode"
)

// SplitTable splits the line again as a spreadsheet's row: at semicolons if it has any, else at
// tabs, else at commas unless they stand inside fields that spaces already separate.
func (l *Line) SplitTable() {
	data, _, _ := strings.Cut(l.Text, "#")
	separator := ","
	switch {
	case strings.Contains(data, ";"):
		separator = ";"
	case !strings.Contains(data, ","):
		separator = ""
	case l.hasDecimalCommas(data):
		separator = ""
	}
	if separator != "" {
		l.Fields = strings.Split(data, separator)
	}
	for i, f := range l.Fields {
		l.Fields[i] = strings.TrimSpace(strings.Trim(strings.TrimSpace(f), `"'`))
	}
	for n := len(l.Fields); n > 0 && l.Fields[n-1] == ""; n-- {
		l.Fields = l.Fields[:n-1]
	}
}

// hasDecimalCommas reports whether the commas of a row stand inside numbers that spaces separate.
func (l *Line) hasDecimalCommas(data string) bool {
	for _, separating := range []string{`"`, ", ", ",\t", " ,"} {
		if strings.Contains(data, separating) {
			return false
		}
	}
	return len(l.Fields) > 1 && isNumber(strings.Replace(l.Fields[0], ",", ".", 1))
}

// IsHeading reports whether the line is a title or a header: it begins with a word, and is not a
// row of data with a slip in its first field.
func (l *Line) IsHeading() bool {
	for _, f := range l.Fields[:min(len(l.Fields), 3)] {
		if isNumber(f) || f != "" && unicode.IsDigit(rune(f[0])) && f == l.Fields[0] {
			return false
		}
	}
	return true
}

func isNumber(s string) bool {
	_, err := strconv.ParseFloat(s, 64)
	return err == nil
}
