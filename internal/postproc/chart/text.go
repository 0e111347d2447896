package chart

import (
	"fmt"
	"strings"
	"sync"

	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ertbench/ertbench/internal/postproc/table"
)

// Sizes of type in points, and of its parts as fractions of those.
const (
	titleSize = 9.5
	labelSize = 9
	smallSize = 8

	ascent, descent       = 0.8, 0.22
	raisedSize, raisedBy  = 0.72, 0.38
	unitsPerEm, nameLimit = 1000, 44
)

// sans has the widths of Arial and Helvetica, which stand in for it in SVG.
var sans = sync.OnceValue(func() font.Face {
	return font.DefaultCache.Lookup(font.Font{Typeface: plot.DefaultFont.Typeface, Variant: "Sans"}, 1)
})

// A glyph is a character's shape and width, in thousandths of the type size.
type glyph struct {
	outline vg.Path
	advance vg.Length
	missing bool
}

var glyphs sync.Map

func glyphOf(r rune) *glyph {
	if g, ok := glyphs.Load(r); ok {
		return g.(*glyph)
	}
	g := loadGlyph(r)
	glyphs.Store(r, g)
	return g
}

func loadGlyph(r rune) *glyph {
	face, size := sans().Face, fixed.I(unitsPerEm)
	missing := &glyph{advance: unitsPerEm, missing: true}
	index, err := face.GlyphIndex(nil, r)
	if err != nil || index == 0 {
		return missing
	}
	advance, err := face.GlyphAdvance(nil, index, size, xfont.HintingNone)
	if err != nil {
		return missing
	}
	segments, err := face.LoadGlyph(nil, index, size, nil)
	if err != nil {
		return missing
	}
	g := &glyph{advance: vg.Length(advance) / 64}
	var last vg.Point
	for _, s := range segments {
		var p [3]vg.Point
		for i, arg := range s.Args {
			p[i] = vg.Point{X: vg.Length(arg.X) / 64, Y: -vg.Length(arg.Y) / 64}
		}
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			g.outline.Move(p[0])
		case sfnt.SegmentOpLineTo:
			g.outline.Line(p[0])
		case sfnt.SegmentOpQuadTo: // PDF has only cubics.
			g.outline.CubeTo(last.Add(p[0].Scale(2)).Scale(1.0/3), p[1].Add(p[0].Scale(2)).Scale(1.0/3), p[1])
		case sfnt.SegmentOpCubeTo:
			g.outline.CubeTo(p[0], p[1], p[2])
		}
		last = g.outline[len(g.outline)-1].Pos
	}
	return g
}

// A typesetter is a text.Handler for plain text with raised digits.
type typesetter struct {
	// svg, if set, leaves the setting of a line to the viewer, which finds a font for
	// characters that ours lacks. Otherwise they are shown by their codes, so that names stay apart.
	svg *svgCanvas
}

// A run is a stretch of text on one baseline.
type run struct {
	text         string
	scale, width vg.Length
}

func (t typesetter) runs(line string) (runs []run, width vg.Length) {
	for _, r := range table.Printable(line) {
		r, raised := table.Lowered(r)
		shown, scale := string(r), vg.Length(1)
		if raised {
			shown, scale = strings.Replace(shown, "-", "−", 1), raisedSize
		} else if t.svg == nil && glyphOf(r).missing {
			shown = fmt.Sprintf("[%X]", r)
		}
		if len(runs) == 0 || runs[len(runs)-1].scale != scale {
			runs = append(runs, run{scale: scale})
		}
		last := &runs[len(runs)-1]
		last.text += shown
		for _, r := range shown {
			advance := glyphOf(r).advance * scale / unitsPerEm
			last.width += advance
			width += advance
		}
	}
	return runs, width
}

func (t typesetter) width(line string, size vg.Length) vg.Length {
	_, width := t.runs(line)
	return width * size
}

// fit drops the middle of a line that is too wide.
func (t typesetter) fit(line string, size, width vg.Length) string {
	return elide(table.Printable(line), func(line string) bool { return t.width(line, size) <= width })
}

// title draws a title below a point, in smaller type if it is long.
func (t typesetter) title(c draw.Canvas, at vg.Point, title string) {
	width := c.Size().X
	size := max(7, min(titleSize, titleSize*(width+2*margin)/room(title, titleSize)))
	c.FillText(t.style(size, text.XCenter, text.YTop), at, t.fit(title, size, width))
}

// label returns an axis's label, in as many lines as it needs.
func label(text string, width vg.Length) string {
	return strings.Join(wrap(elide(text, within(mostLines+2, labelSize, width)), labelSize, width), lineBreak)
}

// lineBreak parts the lines of a label. No user's text has one, as table.Printable removes it.
const lineBreak = "\u2028"

func (t typesetter) style(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{Color: Black, Font: font.From(sans().Font, size), XAlign: x, YAlign: y, Handler: t}
}

func (typesetter) Cache() *font.Cache { return font.DefaultCache }

func (typesetter) Lines(text string) []string { return strings.Split(text, lineBreak) }

func (typesetter) Extents(f font.Font) font.Extents {
	return font.Extents{Ascent: ascent * f.Size, Descent: descent * f.Size, Height: (ascent + descent) * f.Size}
}

func (t typesetter) Box(line string, f font.Font) (width, height, depth vg.Length) {
	return t.width(line, f.Size), ascent * f.Size, descent * f.Size
}

func (t typesetter) Draw(c vg.Canvas, text string, style text.Style, at vg.Point) {
	if style.Rotation != 0 {
		c.Push()
		defer c.Pop()
		c.Translate(at)
		c.Rotate(style.Rotation)
		at = vg.Point{}
	}
	c.SetColor(style.Color)
	size, lines := style.Font.Size, t.Lines(text)
	at.Y += (vg.Length(style.YAlign)*(ascent+descent)*vg.Length(len(lines)) + descent) * size
	for i, line := range lines {
		t.drawLine(c, line, style, vg.Point{X: at.X, Y: at.Y + vg.Length(len(lines)-1-i)*(ascent+descent)*size})
	}
}

func (t typesetter) drawLine(c vg.Canvas, line string, style text.Style, at vg.Point) {
	size := style.Font.Size
	runs, width := t.runs(line)
	if t.svg != nil {
		t.svg.line(at, size, style.XAlign, runs)
		return
	}
	at.X += vg.Length(style.XAlign) * width * size
	for _, r := range runs {
		face, start := sans(), at
		face.Font.Size = size * r.scale
		if r.scale != 1 {
			start.Y += raisedBy * size
		}
		c.FillString(face, start, r.text)
		at.X += r.width * size
	}
}
