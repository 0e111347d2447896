// Package textfile decodes text as editors and shells save it.
package textfile

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// NewReader returns r as UTF-8 without a byte-order mark. It recognises UTF-16
// by its mark or, failing that, by the zero bytes of two leading ASCII
// characters. Any other bytes pass through unchanged, valid UTF-8 or not.
func NewReader(r io.Reader) io.Reader {
	in := bufio.NewReader(r)
	head, _ := in.Peek(4) // A read error comes back with the next Read.
	utf16 := func(order unicode.Endianness) io.Reader {
		return transform.NewReader(in, unicode.UTF16(order, unicode.UseBOM).NewDecoder())
	}
	zeros := func(zero, other int) bool {
		return len(head) == 4 && head[zero] == 0 && head[zero+2] == 0 && head[other] != 0 && head[other+2] != 0
	}
	switch {
	case bytes.HasPrefix(head, []byte("\xef\xbb\xbf")):
		_, _ = in.Discard(3) // Peek has buffered them.
	case bytes.HasPrefix(head, []byte("\xff\xfe")), zeros(1, 0):
		return utf16(unicode.LittleEndian)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), zeros(0, 1):
		return utf16(unicode.BigEndian)
	}
	return in
}
