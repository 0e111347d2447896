package chart

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"image"
	"image/png"
	"math"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// An svgCanvas keeps text as text, so that it can be searched and edited.
type svgCanvas struct {
	pen
	out []byte
	err error
}

func newSVG(width, height float64) *svgCanvas {
	c := &svgCanvas{pen: newPen()}
	c.origin.Y, c.up.Y = vg.Length(height), -1
	c.out = fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%[1]spt" height="%[2]spt" viewBox="0 0 %[1]s %[2]s" `+
		`font-family="'Liberation Sans',Arial,Helvetica,sans-serif" text-rendering="geometricPrecision" stroke-linejoin="round" fill="none" xml:space="preserve">`+"\n",
		numbers(vg.Length(width)), numbers(vg.Length(height)))
	return c
}

func (c *svgCanvas) bytes() ([]byte, error) { return append(c.out, "</svg>\n"...), c.err }

func (c *svgCanvas) paint(attribute string) {
	c.out = fmt.Appendf(c.out, ` %s="#%02x%02x%02x"`, attribute, c.colour.R, c.colour.G, c.colour.B)
	if c.colour.A != 255 {
		c.out = fmt.Appendf(c.out, ` %s-opacity="%.2f"`, attribute, float64(c.colour.A)/255)
	}
}

func (c *svgCanvas) path(path vg.Path) {
	c.out = append(c.out, `<path d="`...)
	for _, part := range path {
		c.out = append(c.out, [...]byte{vg.MoveComp: 'M', vg.LineComp: 'L', vg.CurveComp: 'C', vg.CloseComp: 'Z'}[part.Type])
		if part.Type == vg.CloseComp {
			continue
		}
		for _, control := range part.Control {
			p := c.place(control)
			c.out = appendNumbers(c.out, p.X, p.Y)
		}
		p := c.place(part.Pos)
		c.out = appendNumbers(c.out, p.X, p.Y)
		c.out = c.out[:len(c.out)-1]
	}
	c.out = append(c.out, '"')
}

func (c *svgCanvas) Stroke(path vg.Path) {
	if c.width <= 0 || len(path) == 0 {
		return
	}
	c.path(path)
	c.paint("stroke")
	c.out = fmt.Appendf(c.out, ` stroke-width="%s"`, numbers(c.width))
	if len(c.dashes) > 0 {
		c.out = fmt.Appendf(c.out, ` stroke-dasharray="%s"`, numbers(c.dashes...))
	}
	c.out = append(c.out, "/>\n"...)
}

func (c *svgCanvas) Fill(path vg.Path) {
	c.path(path)
	c.paint("fill")
	c.out = append(c.out, "/>\n"...)
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, line string) {
	c.line(at, face.Font.Size, text.XLeft, []run{{text: line, scale: 1}})
}

// line writes one element, so that its parts follow each other in any font.
func (c *svgCanvas) line(at vg.Point, size vg.Length, align text.XAlignment, runs []run) {
	at = c.place(at)
	c.out = fmt.Appendf(c.out, `<text x="%s" y="%s" font-size="%s"`, numbers(at.X), numbers(at.Y), numbers(size))
	switch align {
	case text.XCenter:
		c.out = append(c.out, ` text-anchor="middle"`...)
	case text.XRight:
		c.out = append(c.out, ` text-anchor="end"`...)
	}
	if c.right.Y != 0 {
		degrees := math.Atan2(float64(c.right.Y), float64(c.right.X)) * 180 / math.Pi
		c.out = fmt.Appendf(c.out, ` transform="rotate(%s)"`, numbers(vg.Length(degrees), at.X, at.Y))
	}
	c.paint("fill")
	c.out = append(c.out, '>')
	for i, r := range runs {
		switch escaped := html.EscapeString(r.text); {
		case r.scale != 1:
			c.out = fmt.Appendf(c.out, `<tspan dy="%s" font-size="%s">%s</tspan>`, numbers(-raisedBy*size), numbers(r.scale*size), escaped)
		case i > 0:
			c.out = fmt.Appendf(c.out, `<tspan dy="%s">%s</tspan>`, numbers(raisedBy*size), escaped)
		default:
			c.out = append(c.out, escaped...)
		}
	}
	c.out = append(c.out, "</text>\n"...)
}

func (c *svgCanvas) DrawImage(box vg.Rectangle, picture image.Image) {
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, picture); err != nil {
		c.err = err
	}
	corner, size := c.place(vg.Point{X: box.Min.X, Y: box.Max.Y}), box.Size()
	c.out = fmt.Appendf(c.out, `<image x="%s" y="%s" width="%s" height="%s" preserveAspectRatio="none" xlink:href="data:image/png;base64,%s"/>`+"\n",
		numbers(corner.X), numbers(corner.Y), numbers(size.X), numbers(size.Y), base64.StdEncoding.EncodeToString(encoded.Bytes()))
}
