package sparse

import (
	"github.com/ozonemap/ozonemap/internal/kernel"
	"github.com/ozonemap/ozonemap/pkg/sparse/internal/ordering"
)

const (
	// maxGroups bounds how many tiles' width of right-hand sides go through the factor at once.
	maxGroups = 15
	// maxBlockTiles narrows them further for a large matrix, to keep their copy within 32 MB.
	maxBlockTiles = 1 << 16
)

// block is the columns being solved for, and their copy in tiles in elimination order.
type block struct {
	x               []float64 // the caller's matrix, from the block's first column
	stride, columns int
	groups          int // tiles in a row of the copy
	tiles           []kernel.Tile
}

// Solve overwrites x with A⁻¹x. x has Size rows of the given number of columns, row-major.
func (f *Factor) Solve(x []float64, columns int) {
	f.sweep("Solve", x, columns, (*worker).loadForward, (*worker).backwardStore)
}

// Whiten overwrites x with Wx, where WᵀW = A⁻¹: half of a Solve, after which the
// columns' dot products are those under A⁻¹. x is laid out as for Solve.
func (f *Factor) Whiten(x []float64, columns int) {
	f.sweep("Whiten", x, columns, (*worker).loadForwardStore, nil)
}

// Color overwrites x with Wᵀx, the other half of a Solve. It turns columns of independent
// standard normal numbers into draws from N(0, A⁻¹). x is laid out as for Solve.
func (f *Factor) Color(x []float64, columns int) {
	f.sweep("Color", x, columns, nil, (*worker).loadBackwardStore)
}

// sweep takes x up the tree and down again, in blocks of about equal width.
func (f *Factor) sweep(method string, x []float64, columns int, up, down job) {
	f.checkValid(method)
	checkLength(method, len(x), f.size*columns)
	b, rows := &f.block, len(f.nodes)/side
	widest := min(max(maxBlockTiles/rows, 3), maxGroups)
	for first := 0; first < columns; first += b.columns {
		left := kernel.TilesFor(columns - first)
		blocks := (left + widest - 1) / widest
		b.groups = (left + blocks - 1) / blocks
		b.x, b.stride, b.columns = x[first:], columns, min(b.groups*side, columns-first)
		if len(b.tiles) < rows*b.groups {
			b.tiles = kernel.NewTiles(rows * b.groups)
		}
		if up != nil {
			f.crew.upward(up)
		}
		if down != nil {
			f.crew.downward(down)
		}
	}
	b.x = nil
}

func (w *worker) loadForward(p *panel)       { w.load(p); w.forward(p) }
func (w *worker) loadForwardStore(p *panel)  { w.loadForward(p); w.store(p) }
func (w *worker) backwardStore(p *panel)     { w.backward(p); w.store(p) }
func (w *worker) loadBackwardStore(p *panel) { w.load(p); w.backwardStore(p) }

// row returns the block's tiles from a tile row on.
func (b *block) row(i int) []kernel.Tile { return b.tiles[i*b.groups:] }

// load copies a panel's rows from the caller's matrix.
func (f *Factor) load(p *panel) {
	b := &f.block
	for i, node := range f.columnNodes(p) {
		tiles := b.row(p.first + i/side)[:b.groups]
		if node != ordering.Padding {
			kernel.PackRow(tiles, i%side, b.x[int(node)*b.stride:][:b.columns])
			continue
		}
		for g := range tiles {
			tiles[g][i%side] = [side]float64{}
		}
	}
}

// store copies a panel's rows back to the caller's matrix.
func (f *Factor) store(p *panel) {
	b := &f.block
	for i, node := range f.columnNodes(p) {
		if node != ordering.Padding {
			kernel.UnpackRow(b.x[int(node)*b.stride:][:b.columns], b.row(p.first+i/side), i%side)
		}
	}
}

// forward finds a panel's rows of L⁻¹x: x[i] ← L[i,i]⁻¹ (x[i] − Σ_{k<i} L[i,k] x[k]).
func (w *worker) forward(p *panel) {
	for i := range p.updatedBy {
		l := &p.updatedBy[i]
		w.crew.await(l.source)
		source := &w.panels[l.source]
		for r := l.begin; r < l.end; r++ {
			w.subtractRow(source, int(r), source.width)
		}
	}
	for k := range p.width {
		w.subtractRow(p, k, k)
		row := w.evenly(w.block.row(p.first+k), w.block.groups, 1)
		kernel.MulLower(row, &w.tilesOf(p)[k*p.width+k], false)
	}
}

// subtractRow takes the terms of the first columns of p's row position r out of the block.
func (f *Factor) subtractRow(p *panel, r, columns int) {
	b := &f.block
	product := kernel.Product{
		C:      f.evenly(b.row(int(p.rows[r])), b.groups, 1),
		A:      f.evenly(f.tiles[p.offset+r*p.width:], columns, 1),
		B:      f.evenly(b.row(p.first), columns, b.groups),
		Across: 1, Alpha: -1, TransposeA: true,
	}
	product.Add()
}

// backward finds a panel's rows of L⁻ᵀx: x[k] ← L[k,k]⁻ᵀ (x[k] − Σ_{i>k} L[i,k]ᵀ x[i]).
func (f *Factor) backward(p *panel) {
	const height = 16 // rows at a time, so that they are read from memory once
	for top := p.width; top < len(p.rows); top += height {
		for k := range p.width {
			f.subtractColumn(p, k, top, min(top+height, len(p.rows)))
		}
	}
	for k := p.width - 1; k >= 0; k-- {
		f.subtractColumn(p, k, k+1, p.width)
		row := f.evenly(f.block.row(p.first+k), f.block.groups, 1)
		kernel.MulLower(row, &f.tilesOf(p)[k*p.width+k], true)
	}
}

// subtractColumn takes the terms of row positions top to bottom of p's column k out of the block.
func (f *Factor) subtractColumn(p *panel, k, top, bottom int) {
	b := &f.block
	product := kernel.Product{
		C:      f.evenly(b.row(p.first+k), b.groups, 1),
		A:      kernel.List{Tiles: f.tiles[p.offset+k:], At: f.sequence[top:bottom], Step: p.width},
		B:      kernel.List{Tiles: b.tiles, At: p.rows[top:bottom], Step: b.groups},
		Across: 1, Alpha: -1,
	}
	product.Add()
}
