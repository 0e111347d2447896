package chart

import (
	"cmp"
	"slices"
	"strconv"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ertbench/ertbench/internal/postproc/table"
)

// A RankDiagram is the critical-difference diagram of Demšar (2006): mean ranks
// on a line, with a bar joining those that are closer than Critical.
type RankDiagram struct {
	Title    string
	Entries  []Ranked
	Critical float64
}

// Ranked is an entry of a RankDiagram. Rank 1 is the best.
type Ranked struct {
	Name  string
	Rank  float64
	Style Style

	remark string
}

const (
	rankAxisWidth = 200
	rankAxisTop   = 56
	rankBarGap    = 4
	rankRow       = 12
)

func (d *RankDiagram) sorted() []Ranked {
	return slices.SortedStableFunc(slices.Values(d.Entries), func(a, b Ranked) int { return cmp.Compare(a.Rank, b.Rank) })
}

// cliques returns the first and last index of each longest stretch of sorted
// entries that do not differ significantly.
func (d *RankDiagram) cliques() (cliques [][2]int) {
	entries, reached := d.sorted(), 0
	for first := range entries {
		last := first
		for last+1 < len(entries) && entries[last+1].Rank-entries[first].Rank < d.Critical {
			last++
		}
		if last > max(first, reached) {
			cliques, reached = append(cliques, [2]int{first, last}), last
		}
	}
	return cliques
}

// labels returns those of the sorted entries.
func (d *RankDiagram) labels() []string {
	entries, names := d.sorted(), []string(nil)
	for _, e := range entries {
		names = append(names, e.Name)
	}
	labels := distinct(names, within(1, smallSize, 170))
	for i, e := range entries {
		labels[i] += e.remark + " (" + strconv.FormatFloat(e.Rank, 'f', 2, 64) + ")"
	}
	return labels
}

func (d *RankDiagram) side() vg.Length {
	side := vg.Length(40)
	for _, label := range d.labels() {
		side = max(side, room(label, smallSize))
	}
	return side + 16 + margin
}

// Size implements Drawing.
func (d *RankDiagram) Size() (width, height float64) {
	return float64(2*d.side() + rankAxisWidth), float64(rankAxisTop + rankBarGap*len(d.cliques()) + rankRow*((len(d.Entries)+1)/2) + 12)
}

// Table implements Drawing.
func (d *RankDiagram) Table() *table.Table {
	t := table.New("algorithm", "mean_rank", "critical_difference")
	for _, e := range d.sorted() {
		t.Add(table.Text(e.Name), table.Full(e.Rank), table.Full(d.Critical))
	}
	return t
}

func (d *RankDiagram) draw(c draw.Canvas, t typesetter) {
	entries, cliques, side, labels := d.sorted(), d.cliques(), d.side(), d.labels()
	n, left, axis := len(entries), c.Min.X+side, c.Max.Y-rankAxisTop
	at := func(rank float64) vg.Length { return left + vg.Length((rank-1)/float64(max(1, n-1)))*rankAxisWidth }
	t.title(draw.Crop(c, margin, -margin, 0, 0), vg.Point{X: c.Center().X, Y: c.Max.Y - margin}, d.Title)
	c.StrokeLine2(frame, left, axis, left+rankAxisWidth, axis)
	for rank := 1; rank <= n; rank++ {
		x := at(float64(rank))
		c.StrokeLine2(frame, x, axis, x, axis+4)
		if n <= 14 || rank == 1 || rank%(5*(1+n/60)) == 0 {
			c.FillText(t.style(smallSize, text.XCenter, text.YBottom), vg.Point{X: x, Y: axis + 5}, strconv.Itoa(rank))
		}
	}
	bar, ruler := draw.LineStyle{Color: Black, Width: 2}, axis+23
	c.StrokeLine2(draw.LineStyle{Color: Black, Width: 1}, left, ruler, min(at(1+d.Critical), c.Max.X), ruler)
	for _, x := range []vg.Length{left, at(1 + d.Critical)} {
		c.StrokeLine2(frame, x, ruler-2.5, x, ruler+2.5)
	}
	c.FillText(t.style(smallSize, text.XRight, text.YCenter), vg.Point{X: left - 4, Y: ruler}, "CD = "+table.Round(d.Critical, 3))
	for i, e := range entries {
		row, end, gap, align := i, left-12, vg.Length(-3), text.XRight
		if i >= (n+1)/2 {
			row, end, gap, align = n-1-i, left+rankAxisWidth+12, 3, text.XLeft
		}
		x, y := at(e.Rank), axis-vg.Length(rankBarGap*len(cliques)+rankRow*(row+1))
		c.StrokeLines(draw.LineStyle{Color: e.Style.colour(), Width: 0.9}, []vg.Point{{X: x, Y: axis}, {X: x, Y: y}, {X: end, Y: y}})
		e.Style.mark(c, vg.Point{X: x, Y: axis})
		c.FillText(t.style(smallSize, align, text.YCenter), vg.Point{X: end + gap, Y: y}, labels[i])
	}
	for i, clique := range cliques {
		y := axis - vg.Length(rankBarGap*(i+1)) - 2
		c.StrokeLine2(bar, at(entries[clique[0]].Rank)-2, y, at(entries[clique[1]].Rank)+2, y)
	}
}
