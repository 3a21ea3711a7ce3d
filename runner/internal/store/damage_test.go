package store

import (
	"os"
	"path/filepath"
	"runtime/metrics"
	"slices"
	"testing"
)

// damageStride is how many bytes apart the places are that are damaged.
var damageStride = 7

// A huge length, anywhere in a file, must not make the reader ask for that much memory, nor loop for ever.
func TestDamagedLengthsAllocateLittle(t *testing.T) {
	allocated := func() uint64 {
		sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
		metrics.Read(sample)
		return sample[0].Value.Uint64()
	}
	// The high byte of a fixed-size number; and variable-size numbers of 2^31 - 1 and 2^26, and such a count of a list.
	for name, damages := range map[string][]string{"fate.arrow": {"\x7f"}, "fate.parquet": {"\xfe\xff\xff\xff\x0f", "\x80\x80\x80\x40", "\xfc\x80\x80\x80\x20"}} {
		whole, err := os.ReadFile("../../testdata/format1/" + name)
		if err != nil {
			t.Fatal(err)
		}
		path, refused := filepath.Join(t.TempDir(), name), 0
		for at := 0; at < len(whole); at += damageStride {
			for _, damage := range damages {
				// A number that grows either covers what follows it, or pushes that on.
				over, before := slices.Clone(whole), slices.Concat(whole[:at], []byte(damage), whole[at+1:])
				copy(over[at:], damage)
				for _, damaged := range slices.CompactFunc([][]byte{over, before}, slices.Equal) {
					if err := os.WriteFile(path, damaged, 0o666); err != nil {
						t.Fatal(err)
					}
					earlier := allocated()
					if _, err := DigestFile(path, nil); err != nil {
						refused++
					}
					if taken := (allocated() - earlier) >> 20; taken > 200 {
						t.Fatalf("%q at byte %d of %s took %d MB", damage, at, name, taken)
					}
				}
			}
		}
		if refused == 0 {
			t.Errorf("no damage to %s was noticed", name)
		}
	}
}
