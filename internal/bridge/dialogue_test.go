package bridge

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"

	"github.com/ertbench/ertbench/sdk"
)

func packed(numbers ...float64) []byte {
	data, _ := binary.Append(nil, binary.LittleEndian, numbers)
	return data
}

func newDialogue(tb testing.TB, declared string, in io.Reader, out io.Writer) *dialogue {
	d, err := parseDeclaration(declared)
	if err != nil {
		tb.Fatal(err)
	}
	run := &sdk.Run{
		Dim: 2, Lower: []float64{-5, 0}, Upper: []float64{5, 8}, Integer: []bool{false, true}, Bounded: true, Budget: 3, Seed: 6, Restart: 4,
		Params: sdk.Params{"n": "12", "t": "hi"}, Report: func(string, float64) {},
	}
	return &dialogue{declaration: d, channel: newChannel(in, out), run: run}
}

// conversation asks for two parameters, evaluates two points, recommends one, gives a metric, and is done.
var conversation = packed(4, 1, 'n', 5, 1, 't', 2, 4, 0.5, 1, -2, 3, 3, 2, 0, 0, 8, 2, 1.5, 'm', 6, 2, 'o', 'k')

func TestDialogueFollowsTheProtocolHoweverTheBytesArrive(t *testing.T) {
	var replies bytes.Buffer
	d := newDialogue(t, "int n = 3\ntext t = x", iotest.OneByteReader(bytes.NewReader(conversation)), &replies)
	d.begin()
	points, err := d.next()
	if err != nil || !slices.Equal(slices.Concat(points...), []float64{0.5, 1, -2, 3}) || len(points) != 2 {
		t.Fatalf("%v, %v", points, err)
	}
	_ = d.Observe([]float64{81, math.Inf(1)})
	if _, err := d.next(); !errors.Is(err, sdk.Done("ok")) {
		t.Error(err)
	}
	if _, err := d.next(); !errors.Is(err, io.EOF) {
		t.Error(err)
	}
	if want := packed(11, 2, 3, 7, 4, 1, -5, 0, 5, 8, 0, 1, 1, 12, 2, 'h', 'i', 2, 81, math.Inf(1)); !bytes.Equal(replies.Bytes(), want) {
		t.Errorf("replies %v, want %v", replies.Bytes(), want)
	}
}

func TestRecommendedPointIsMappedToo(t *testing.T) {
	d := newDialogue(t, "box -100 100", bytes.NewReader(packed(3, 2, 50, -50)), io.Discard)
	if _, err := d.next(); !errors.Is(err, io.EOF) || !slices.Equal(d.numbers[:2], []float64{2.5, 2}) {
		t.Errorf("%v, %v", d.numbers[:2], err)
	}
}

func TestMappingKeepsOrderFacesAndSides(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		interval := func(name string) (float64, float64) {
			low := rapid.Float64Range(-1e4, 1e4).Draw(t, name)
			return low, low + rapid.Float64Range(1e-3, 1e4).Draw(t, name+" width")
		}
		low, high := interval("program")
		lower, upper := interval("problem")
		d := dialogue{declaration: &declaration{box: []float64{low, high}}, run: &sdk.Run{Lower: []float64{lower}, Upper: []float64{upper}}}
		at := func(v float64) float64 { return d.place([]float64{v})[0] }
		v := rapid.Float64Range(low, high).Draw(t, "v")
		got := []float64{at(2*low - high), at(low), at(math.Nextafter(low, high)), at(math.Nextafter(high, low)), at(high), at(2*high - low)}
		if !slices.IsSorted(got) || got[0] >= lower || got[1] != lower || got[4] != upper || got[5] <= upper {
			t.Errorf("%v", got)
		}
		if share := (at(v) - lower) / (upper - lower); math.Abs(share-(v-low)/(high-low)) > 1e-7 || !math.IsNaN(at(math.NaN())) {
			t.Errorf("%v is at %v of the box", v, share)
		}
		if d.box = []float64{lower, upper}; at(v) != v {
			t.Error("equal boxes moved a point")
		}
	})
}

func FuzzDialogue(f *testing.F) {
	f.Add(conversation)
	f.Add(packed(2, maxPoints, 1, 2))
	f.Add(packed(2, 3, 1, 2, 3, 7, 1, math.NaN(), 1, 0))
	f.Add([]byte("evaluate 1 2\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		d := newDialogue(t, "int n = 3\ntext t = x\nbox 0 1\noffset 1", bytes.NewReader(data), io.Discard)
		d.begin()
		for sent := 0; ; {
			points, err := d.next()
			if cap(d.numbers) > len(data)+8 {
				t.Fatalf("%d bytes took room for %d numbers", len(data), cap(d.numbers))
			}
			if err != nil {
				return
			}
			sent += 2 + 2*len(points)
			if len(points) == 0 || sent*numberBytes > len(data) || slices.ContainsFunc(points, func(x []float64) bool { return len(x) != 2 }) {
				t.Fatalf("%d bytes gave the points %v", len(data), points)
			}
			_ = d.Observe(make([]float64, len(points)))
		}
	})
}
