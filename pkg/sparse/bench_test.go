package sparse_test

import (
	"fmt"
	"math"
	"runtime"
	"testing"
	"time"
)

// best reports the quickest round too, which other work on the machine disturbs least.
func best(b *testing.B, prepare, run func()) {
	quickest := time.Duration(math.MaxInt64)
	for b.Loop() {
		b.StopTimer()
		prepare()
		b.StartTimer()
		start := time.Now()
		run()
		quickest = min(quickest, time.Since(start))
	}
	b.ReportMetric(quickest.Seconds()*1e3, "best-ms")
}

// BenchmarkMesh times each operation on as many threads as -cpu gives.
func BenchmarkMesh(b *testing.B) {
	for _, frequency := range []int{30, 90} {
		for edges := 1; edges <= 3; edges++ {
			b.Run(fmt.Sprintf("f%d-edges%d", frequency, edges), func(b *testing.B) { benchmarkMatrix(b, onMesh(b, frequency, edges)) })
		}
	}
}

func benchmarkMatrix(b *testing.B, m matrix) {
	s := analyze(b, m)
	f, inverse := s.NewFactor(), make([]float64, len(m.Index))
	refactorize := func() {
		f.SetThreads(runtime.GOMAXPROCS(0))
		factorize(b, f, m)
	}
	b.Run("Analyze", func(b *testing.B) {
		best(b, func() {}, func() { analyze(b, m) })
		b.ReportMetric(float64(s.Entries())/1e6, "Mentries")
		b.ReportMetric(s.Flops()/1e9, "Gflop")
	})
	b.Run("Factorize", func(b *testing.B) { best(b, func() {}, refactorize) })
	b.Run("Invert", func(b *testing.B) { best(b, refactorize, func() { f.Invert(inverse) }) })
	for _, columns := range []int{1, 104} {
		source := noise(m.Size() * columns)
		x := make([]float64, len(source))
		for i, method := range []func([]float64, int){f.Solve, f.Whiten} {
			b.Run(fmt.Sprint([]string{"Solve", "Whiten"}[i], columns), func(b *testing.B) {
				refactorize()
				best(b, func() { copy(x, source) }, func() { method(x, columns) })
			})
		}
	}
}
