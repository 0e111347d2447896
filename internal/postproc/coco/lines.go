package coco

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/ertbench/ertbench/internal/base/textfile"
)

// A line is a line of text without the space around it.
type line struct {
	text   []byte
	number int
	// open says that the file ends here without a line end.
	open bool
}

// A syntaxError is a fault in a file's content, as against one in reading it.
type syntaxError struct{ error }

func faultAt(file string, number int, format string, args ...any) error {
	return syntaxError{fmt.Errorf("%s, line %d: %s", file, number, fmt.Sprintf(format, args...))}
}

// scanLines visits the lines that are not blank. They end in LF, CRLF or CR.
func scanLines(name string, r io.Reader, buffer []byte, visit func(line) error) error {
	var l line
	scanner := bufio.NewScanner(textfile.NewReader(r))
	scanner.Buffer(buffer, maxLine)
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
			l.open = true
			return len(text), rest, nil
		}
		return 0, nil, nil
	})
	for scanner.Scan() {
		// Joined files carry marks in their middle, DOS ends one with Ctrl-Z,
		// and a crash can leave zeros.
		l.text = bytes.TrimPrefix(bytes.TrimSpace(bytes.TrimRight(scanner.Bytes(), "\x00\x1a")), []byte("\ufeff"))
		l.number++
		if scanner.Err() != nil {
			break
		}
		if len(l.text) > 0 {
			if err := visit(l); err != nil {
				return err
			}
		}
	}
	if err := scanner.Err(); errors.Is(err, bufio.ErrTooLong) {
		return fmt.Errorf("%s, line %d: longer than the limit of %d bytes; is this COCO data?", name, l.number+1, maxLine)
	} else if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// decode reads text that is not UTF-8 as Windows-1252, which includes Latin-1.
func decode(text []byte) string {
	if !utf8.Valid(text) {
		text, _ = charmap.Windows1252.NewDecoder().Bytes(text) // Every byte decodes.
	}
	return string(text)
}

// quote shows the start of some text in a message.
func quote(text string) string { return fmt.Sprintf("%.60q", text) }
