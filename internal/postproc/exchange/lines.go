package exchange

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"unicode/utf8"

	"github.com/ertbench/ertbench/internal/base/textfile"
)

// A Line is a line of text without the space around it.
type Line struct {
	Text   []byte
	Number int
	// Open says that the file ends here without a line end.
	Open bool
}

type fault struct{ error }

func (f fault) Unwrap() error { return f.error }

// FaultAt reports a fault in a file's content, as against one in reading it.
func FaultAt(file string, line int, format string, args ...any) error {
	return fault{fmt.Errorf("%s, line %d: %w", file, line, fmt.Errorf(format, args...))}
}

// IsFault reports whether an error comes from FaultAt.
func IsFault(err error) bool { return errors.As(err, new(fault)) }

// Lines visits the lines that are not blank. They end in LF, CRLF or CR.
func (f *File) Lines(visit func(Line) error) error {
	r, err := f.Text()
	if err != nil {
		return err
	}
	var l Line
	name, scanner := f.Shown, bufio.NewScanner(r)
	scanner.Buffer(f.walk.buffer, MaxLine)
	var endedInCR bool
	scanner.Split(func(text []byte, atEOF bool) (int, []byte, error) {
		skip := 0
		if endedInCR && len(text) > 0 && text[0] == '\n' {
			skip = 1
		}
		rest := text[skip:]
		// Looking no further than needed keeps files without LF linear.
		for start := 0; start < len(rest); start += 512 {
			window := rest[start:min(start+512, len(rest))]
			end := bytes.IndexByte(window, '\n')
			if end >= 0 {
				window = window[:end]
			}
			if cr := bytes.IndexByte(window, '\r'); cr >= 0 {
				end = cr
			}
			if end += start; end >= start {
				endedInCR = rest[end] == '\r'
				return skip + end + 1, rest[:end], nil
			}
		}
		if atEOF && len(rest) > 0 {
			l.Open = true
			return len(text), rest, nil
		}
		return 0, nil, nil
	})
	for scanner.Scan() {
		// Joined files carry marks in their middle, DOS ends one with Ctrl-Z,
		// and a crash can leave zeros.
		l.Text = bytes.TrimPrefix(bytes.TrimSpace(bytes.TrimRight(scanner.Bytes(), "\x00\x1a")), []byte("\ufeff"))
		l.Number++
		if scanner.Err() != nil {
			break
		}
		if len(l.Text) > 0 {
			if err := visit(l); err != nil {
				return err
			}
		}
	}
	if err := scanner.Err(); errors.Is(err, bufio.ErrTooLong) {
		return fmt.Errorf("%s, line %d: longer than the limit of %d bytes; is this a file of results?", name, l.Number+1, MaxLine)
	} else if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// All returns the whole text, as textfile.Tidy does. It counts as memory in use.
func (c *Contents) All(f *File) (string, error) {
	r, err := f.Text()
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(io.LimitReader(r, maxWhole+1))
	if err != nil {
		return "", fmt.Errorf("%s: %w", f.Shown, err)
	} else if len(text) > maxWhole {
		return "", fmt.Errorf("%s is larger than the limit of %d MiB for such a file; split it", f.Shown, maxWhole>>20)
	}
	if !utf8.Valid(text) {
		c.Warnf("%s is not UTF-8, and is read as Windows-1252; if its names come out wrong, save it as UTF-8", f.Shown)
	}
	return textfile.Tidy(text), c.Keep(len(text)/32, f.Shown, 1)
}

// Numbers returns a reader of the numbers in a file with this separator.
func (c *Contents) Numbers(separator rune) *textfile.Numbers {
	n := &textfile.Numbers{Mark: map[string]byte{"point": '.', "comma": ','}[c.Assumed["decimal"]], Usual: '.'}
	if separator == ';' {
		n.Usual = ','
	}
	return n
}

// BadNumber is FaultAt for an error of textfile.Numbers.
func BadNumber(file string, line int, err error) error {
	if errors.Is(err, textfile.ErrDecimal) {
		err = Ambiguous("decimal", err.Error())
	}
	return FaultAt(file, line, "%w", err)
}

// Quote shows the start of some text in a message.
func Quote(text string) string { return fmt.Sprintf("%.60q", text) }

// Number reads a value as C libraries write it, which includes "-nan",
// "1.#INF" and "-1.#IND". Those are NaN.
func Number(text []byte) (float64, error) {
	v, err := strconv.ParseFloat(string(text), 64)
	if err == nil {
		return v, nil
	}
	if lower := bytes.ToLower(text); bytes.Contains(lower, []byte("1.#")) || bytes.HasPrefix(bytes.TrimLeft(lower, "+-"), []byte("nan")) {
		return math.NaN(), nil
	}
	return 0, fmt.Errorf("%s is not a number such as 1.5e-03", Quote(string(text)))
}

// Count reads a number of evaluations.
func Count(text []byte) (int64, error) {
	count, err := strconv.ParseFloat(string(text), 64)
	if err != nil || !(count >= 0 && count < 1<<53) || count != math.Trunc(count) {
		return 0, fmt.Errorf("%s is not a number of evaluations", Quote(string(text)))
	}
	return int64(count), nil
}

// IsCutOff tells a torn last line from one that only lacks its line end, by
// comparing it with the row before: it has fewer numbers, or the last of them
// has lost some of its exponent.
func IsCutOff(text, previous []byte) bool {
	fields, before := bytes.Fields(text), bytes.Fields(previous)
	if len(fields) < len(before) || len(before) == 0 {
		return len(fields) < len(before)
	}
	exponent := func(fields [][]byte) int {
		last := fields[len(fields)-1]
		if i := bytes.IndexAny(last, "eE"); i >= 0 {
			return min(len(last)-i, len("e+00"))
		}
		return 0
	}
	return exponent(fields) < exponent(before)
}
