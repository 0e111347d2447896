package textfile

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Decode reads text that is not UTF-8 as Windows-1252, which includes Latin-1.
func Decode(text []byte) string {
	if !utf8.Valid(text) {
		text, _ = charmap.Windows1252.NewDecoder().Bytes(text) // Every byte decodes.
	}
	return string(text)
}

// Joined files carry marks in their middle, and DOS ends one with Ctrl-Z.
var tidyLines = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "", "\x1a", "", "\x00", "")

// Tidy decodes a whole file, line by line, and ends all its lines with LF.
func Tidy(text []byte) string {
	var decoded strings.Builder
	decoded.Grow(len(text))
	for line := range bytes.Lines(text) {
		decoded.WriteString(Decode(line))
	}
	return tidyLines.Replace(decoded.String())
}

// Rows visits the rows of Tidy text that a spreadsheet saved, without the empty
// ones, and without the space around each cell. The cells are valid during the visit.
func Rows(text string, separator rune, visit func(line int, cells []string) error) error {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.ReuseRecord, r.TrimLeadingSpace = separator, -1, true, true, separator != '\t'
	for {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		for i, cell := range cells {
			cells[i] = strings.TrimSpace(cell)
		}
		if line, _ := r.FieldPos(0); slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
			if err := visit(line, cells); err != nil {
				return err
			}
		}
	}
}

// ErrDecimal means that a number such as 1,234 can be read in two ways.
var ErrDecimal = errors.New("may have a decimal mark or a thousands separator")

// Numbers reads the numbers of one file, whose decimal mark it learns from them.
type Numbers struct {
	// Mark is '.' or ',', or 0 until it is known.
	Mark byte
	// Usual is the mark that goes with the file's separator, or 0.
	Usual byte
}

var (
	plainSigns = strings.NewReplacer("−", "-", "–", "-", "∞", "inf", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'")
	eitherWay  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	grouped    = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(?:([.,' ])\d{3})+`)
)

// parse reads a number with this decimal mark, and any other sign between its thousands.
func parse(cell string, mark byte) (float64, bool) {
	if strings.ContainsAny(cell, "xX_") {
		return 0, false
	}
	if mark == '.' || !strings.Contains(cell, ".") {
		if v, err := strconv.ParseFloat(cell, 64); err == nil {
			return v, true
		}
	}
	whole, fraction, cut := strings.Cut(plainSigns.Replace(cell), string(mark))
	if m := grouped.FindStringSubmatch(whole); m != nil && m[0] == whole {
		whole = strings.ReplaceAll(whole, m[1], "")
	}
	if strings.Contains(whole, ".") {
		return 0, false
	} else if cut {
		whole += "." + fraction
	}
	v, err := strconv.ParseFloat(whole, 64)
	return v, err == nil
}

// IsNumber reports whether a cell is a number with either decimal mark.
func IsNumber(cell string) bool {
	_, point := parse(cell, '.')
	_, comma := parse(cell, ',')
	return point || comma
}

// Learn takes the mark from the first number that can be read in one way only.
func (n *Numbers) Learn(cell string) {
	if n.Mark != 0 || !strings.ContainsAny(cell, ".,") {
		return
	}
	_, point := parse(cell, '.')
	if _, comma := parse(cell, ','); point && !comma {
		n.Mark = '.'
	} else if comma && !point {
		n.Mark = ','
	}
}

// Parse reads a number, once all have been learnt from. A count has no usual
// decimals, so there 10.000 is never taken for 10 without evidence.
func (n *Numbers) Parse(cell string, count bool) (float64, error) {
	mark := n.Mark
	if mark == 0 {
		if mark = '.'; eitherWay.MatchString(plainSigns.Replace(cell)) {
			if mark = n.Usual; count || mark == 0 || strings.IndexByte(cell, mark) < 0 {
				return 0, fmt.Errorf("%.60q %w", cell, ErrDecimal)
			}
		}
	}
	if v, ok := parse(cell, mark); ok {
		return v, nil
	} else if IsNumber(cell) {
		return 0, fmt.Errorf("%.60q does not have the decimal mark %q of the other numbers", cell, mark)
	}
	return 0, fmt.Errorf("%.60q is not a number", cell)
}
