package runner_test

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"instar.example/instar/runner"
	"instar.example/instar/runner/internal/compare"
	"instar.example/instar/runner/internal/store"
)

func edit(t *testing.T, path, old, replacement string) {
	t.Helper()
	text := string(must(os.ReadFile(path)))
	if !strings.Contains(text, old) {
		t.Fatalf("%s lacks %q", path, old)
	}
	writeFile(t, path, strings.Replace(text, old, replacement, 1))
}

func expectFault(t *testing.T, err error, want string) {
	t.Helper()
	if want == "" && err != nil || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestVerifyNamesTheTableAndTheCause(t *testing.T) {
	t.Parallel()
	type folder = func(name string) string
	keepTwo := func(in folder) {
		for _, name := range []string{"series.csv", "series.parquet", "SHA256SUMS", "run.json"} {
			must(0, os.Remove(in(name)))
		}
	}
	spoilHash := func(t *testing.T, in folder) {
		edit(t, in("manifest.json"), must(store.ReadManifest(in(""))).Tables["series"].ContentHash, strings.Repeat("0", 64))
	}
	for name, c := range map[string]struct {
		change        func(*testing.T, folder)
		verify, rerun string
	}{
		"untouched": {func(*testing.T, folder) {}, "", ""},
		"truncated": {func(_ *testing.T, in folder) { must(0, os.Truncate(in("series.parquet"), 100)) }, "series.parquet: the file is damaged", "series.parquet: the file is damaged"},
		"removed":   {func(_ *testing.T, in folder) { must(0, os.Remove(in("series.csv"))) }, "series.csv is missing", ""},
		"edited with its sum": {func(t *testing.T, in folder) {
			before := must(store.HashFile(in("series.csv")))
			edit(t, in("series.csv"), "0,0.0,1.0", "0,0.0,1.5")
			edit(t, in("SHA256SUMS"), before, must(store.HashFile(in("series.csv"))))
		}, "series.csv: its values do not have", "series.csv: its values do not have"},
		"spec changed": {func(t *testing.T, in folder) { edit(t, in("spec.yaml"), "1.0001", "1.0002") }, "series: the spec changed", "series: the spec changed"},
		"as committed": {func(t *testing.T, in folder) { keepTwo(in); edit(t, in("spec.yaml"), "\n", "\r\n") }, "use verify --rerun", ""},
		"wrong hash":   {func(t *testing.T, in folder) { keepTwo(in); spoilHash(t, in) }, "--rerun", "series: the values differ, though"},
		"other engine": {func(t *testing.T, in folder) {
			keepTwo(in)
			spoilHash(t, in)
			edit(t, in("manifest.json"), `"engine": `, `"engine": 90`)
		}, "--rerun", "series: the values differ, because engine 90"},
		"later format": {func(t *testing.T, in folder) { edit(t, in("manifest.json"), `"format": `, `"format": 90`) }, "upgrade", "upgrade"},
		"escaping":     {func(t *testing.T, in folder) { edit(t, in("manifest.json"), `"series"`, `"../series"`) }, "cannot name a table", "cannot name a table"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := runFile(t, specFile(t, plainSpec), runner.Options{Formats: []string{"parquet", "csv"}}).Dir
			c.change(t, func(name string) string { return filepath.Join(dir, name) })
			expectFault(t, runner.Verify(t.Context(), dir), c.verify)
			expectFault(t, runner.Rerun(t.Context(), dir, runner.Options{}), c.rerun)
		})
	}
}

func TestPartialResultIsIncomplete(t *testing.T) {
	t.Parallel()
	path, out := specFile(t, plainSpec+"  rest: {analysis: equilibrium}\n"), t.TempDir()
	expectFault(t, runner.Verify(t.Context(), runFile(t, path, runner.Options{Out: out, Only: []string{"rest"}}).Dir), "incomplete: it lacks series")
	expectFault(t, runner.Verify(t.Context(), runFile(t, path, runner.Options{Out: out}).Dir), "")
}

// The fixture is never remade: every later release must open and verify it as it is.
func TestStoredResultOfFormat1(t *testing.T) {
	t.Parallel()
	const dir = "testdata/format1"
	expectFault(t, runner.Verify(t.Context(), dir), "")
	tableOf(t, must(runner.Open(dir)), "fate").says("regime", "equilibrium", "cycle").is("period", 0, null, 2)
}

func TestDiff(t *testing.T) {
	t.Parallel()
	const text = "model: {parameters: {r: 2}, initial: {x: 1}, next: {x: r * x}}\ngrid: {c: [1, 2]}\noutputs: {o: {analysis: trajectory, until: 2, columns: {y: c * x}}}"
	base := runSpec(t, text).Dir
	for _, c := range []struct {
		old, replacement string
		want             []string
	}{
		{"r * x", "(r*x)", nil},
		{"r: 2", "r: 3", []string{"parameters r: 2 -> 3", "o: the values differ", "  y: 4 rows, by up to 10 (8.0 -> 18.0 at row 6, c = 2.0, t = 2.0), and relatively by up to 0.556"}},
		{"r * x", "x * r", []string{"next x: (r * x) -> (x * r)"}},
		{"[1, 2]", "[0, 1, 2]", []string{"grid c: 1, 2 -> 0, 1, 2", "o: the values differ", "  3 rows are only in OTHER"}},
	} {
		other := runSpec(t, strings.Replace(text, c.old, c.replacement, 1)).Dir
		got := must(compare.Results(base, other))
		if !slices.EqualFunc(got, c.want, func(a, b string) bool { return a == strings.Replace(b, "OTHER", other, 1) }) {
			t.Errorf("with %s: %q, want %q", c.replacement, got, c.want)
		}
	}
}

// FuzzTable checks that no damage to a table's file gets past its content hash with other values, or panics.
func FuzzTable(f *testing.F) {
	for i, format := range store.Formats {
		f.Add(uint8(i), must(os.ReadFile("testdata/format1/fate."+format)))
	}
	entry := must(store.ReadManifest("testdata/format1")).Tables["fate"]
	original := must(store.LoadTable("testdata/format1/fate.csv", entry.Fields()))
	f.Fuzz(func(t *testing.T, format uint8, data []byte) {
		path := writeFile(t, filepath.Join(t.TempDir(), "fate."+store.Formats[int(format)%3]), string(data))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		got, err := store.DigestFile(path, entry.Fields())
		if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 200<<20 {
			t.Errorf("reading took %d MB", (after.TotalAlloc-before.TotalAlloc)>>20)
		}
		if err == nil && got.ContentHash == entry.ContentHash {
			if rows := must(store.LoadTable(path, entry.Fields())); !slices.EqualFunc(rows.Columns[1], original.Columns[1], sameBits) {
				t.Errorf("the values are %v", rows.Columns[1])
			}
		}
	})
}
