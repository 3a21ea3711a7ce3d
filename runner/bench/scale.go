package main

import (
	"fmt"
	"os"
	"path/filepath"
)

// scale measures instar against itself: on two cores, on one point, and on very many rows.
func (b *bench) scale() {
	long := sized("map", b.size(65536, 256), b.size(12500, 100))
	one := b.instar("", long)
	long.jobs = 2
	two := b.instar("", long)
	point := b.instar("", trial{spec: "map", jobs: 2}.with("k=0.5"))
	b.race(one, two, point)
	fmt.Fprintln(b.table, "Scale\t")
	if !b.tiny {
		fmt.Fprintf(b.table, "  two cores beside one\t%.2f times as fast\n", one.wall/two.wall)
		fmt.Fprintf(b.table, "  a map at one point\t%.0f ms\n", 1e3*point.wall)
	}
	for _, shape := range [][2]int{{b.size(100_000, 100), 1000}, {1, b.size(100_000_000, 100_000)}} {
		written := b.once(trial{spec: "rows", jobs: 2}.with("count=%d", shape[0]).with("until=%d", shape[1]))
		bytes := must(os.Stat(filepath.Join(b.results, "rows", "all.parquet"))).Size()
		fmt.Fprintf(b.table, "  %d points of %d rows\t%.1f s, %d MB of memory, %d MB on disk\n", shape[0], shape[1], written.wall, written.memory>>20, bytes>>20)
	}
}
