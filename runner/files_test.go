package runner_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"instar.example/instar/runner"
)

const plainSpec = `instar: 1
model:
  parameters: {r: 1.0001, K: 10000, s: 0.001, n: 10}
  initial: {N: 1}
  next:
    N: N * exp(r * (1 - N / K)) + s * n
outputs:
  series: {analysis: trajectory, until: 20}
`

func TestHashesCoverMeaning(t *testing.T) {
	t.Parallel()
	clean := manifestOf(runSpec(t, plainSpec))
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(plainSpec) }
	for name, text := range map[string]string{
		"a comment and a title": "# r is a rate\ntitle: Growth\n" + plainSpec,
		"other spellings":       replace("0.001", "1e-3", "10000", "1e4", "1.0001", `"1.0001"`, "n: 10", "n: 010"),
		"layout":                replace("N * exp(r * (1 - N / K))", "(N*exp(r*(1-N/K)))", "r: 1.0001, K: 10000", "K: 10000, r: 1.0001"),
		"defaults":              plainSpec + "tolerance: 1e-8\nseed: 0\n",
		"a byte-order mark":     "\ufeff" + plainSpec,
		"CRLF":                  replace("\n", "\r\n"),
		"CR":                    replace("\n", "\r"),
		"pasted signs":          replace("1 - N", "1 − N", "s * n", "s × n", "  next", "\u00a0\u00a0next", "N: 1", "N:\u00a01"),
		"UTF-16":                must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plainSpec)),
		"UTF-16 unmarked":       must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(plainSpec)),
		"Windows-1252":          must(charmap.Windows1252.NewEncoder().String("# Müller – 20 °C\n" + replace("s * n", "s × n"))),
	} {
		if got := manifestOf(runFile(t, writeFile(t, filepath.Join(t.TempDir(), "trial.yaml"), text), runner.Options{})); !bytes.Equal(got, clean) {
			t.Errorf("%s changed the manifest", name)
		}
	}
	specHash := func(manifest []byte) string { return strings.Split(string(manifest), "\n")[3] }
	for _, text := range []string{replace("1.0001", "1.0002"), replace("+ s", "- s"), replace("20", "21"), plainSpec + "seed: 1"} {
		if got := manifestOf(runSpec(t, text)); !strings.Contains(specHash(got), "spec_hash") || specHash(got) == specHash(clean) {
			t.Errorf("the spec's hash stayed the same for\n%s", text)
		}
	}
}

func TestRangesAreDecimalExact(t *testing.T) {
	t.Parallel()
	for axis, want := range map[string][]float64{
		"{from: 0, to: 0.3, step: 0.1}": {0, 0.1, 0.2, 0.3}, "{from: 0.1, to: 0.7, step: 0.1}": {0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7},
		"{from: 0.3, to: -0.3, count: 5}": {0.3, 0.15, 0, -0.15, -0.3}, "{from: 0, to: 1, step: 1/3}": {0, 1.0 / 3, 2.0 / 3, 1},
		"{from: 0, to: 1, step: 0.3}": {0, 0.3, 0.6, 0.9}, "{from: 1e-30, to: 3e-30, step: 1e-30}": {1e-30, 2e-30, 3e-30},
		"{from: 0.003, to: 30, count: 5, scale: log}": {0.003, 0.03, 0.3, 3, 30}, "[inf, -.inf, 2 * pi]": {math.Inf(1), math.Inf(-1), 2 * math.Pi},
	} {
		analyse(t, "grid: {x: "+axis+"}", "values, columns: {y: x}").is("x", 0, want...)
	}
}

func TestPoints(t *testing.T) {
	t.Parallel()
	analyse(t, `
model: {parameters: {c: 100, d: 2 * c}}
cases: {plain: {}, small: {c: 10}, free: {d: x}}
grid: {x: [1, 2], g(a): {same: a, minus: -a}}
where: x == 1 or case == "free" and g != "same"`, "values, columns: {v: g(x) * d}").
		is("point", 0, 0, 1, 2, 3, 4, 5, 6).says("case", "plain", "plain", "small", "small", "free", "free", "free").
		says("g", "same", "minus", "same", "minus", "same", "minus", "minus").is("v", 0, 200, -200, 20, -20, 1, -1, -4)
	table := analyse(t, "grid: {z: [0, 1], x: [-1]}\nsamples: {count: 50, method: latin, ranges: {x: [0, 50]}}", "values, columns: {stratum: floor(x), v: z}")
	strata := table.Floats("stratum")
	if table.Len() != 102 || strata[1] != -1 || slices.IsSorted(strata[2:52]) || len(slices.Compact(slices.Sorted(slices.Values(strata[2:52])))) != 50 || !slices.Equal(strata[2:52], strata[52:]) {
		t.Errorf("strata: %v", strata)
	}
	if empty := analyse(t, "grid: {x: [1]}\nwhere: x > 1", "values, columns: {y: x}"); empty.Len() != 0 || len(empty.Floats("y")) != 0 {
		t.Error("where kept a point")
	}
}

func TestOverridesAndSettings(t *testing.T) {
	t.Parallel()
	const text = `
model: {parameters: {a: 1, b: 2}, functions: {g(x): x}}
parameters: {a: 10}
grid: {b: [3, 4]}
outputs:
  inherits: {analysis: values, columns: {v: g(a + b)}}
  own: {analysis: values, parameters: {a: 20}, grid: {}, cases: {one: {b: 5}}, columns: {v: g(a + b)}}`
	for settings, want := range map[string][]float64{"": {13, 14, 25}, "a=0": {3, 4, 5}, "b=7": {17, 27}, "b=7 g(u)=-u a=b/7": {-8, -8}} {
		result := runSpec(t, text, strings.Fields(settings)...)
		tableOf(t, result, "inherits").is("v", 0, want[:len(want)-1]...)
		tableOf(t, result, "own").is("v", 0, want[len(want)-1])
		if err := runner.Rerun(t.Context(), result.Dir, runner.Options{}); err != nil {
			t.Errorf("with %q, spec.yaml is not the spec as run: %v", settings, err)
		}
	}
}

func TestAwkwardNames(t *testing.T) {
	t.Parallel()
	result := runSpec(t, `
model:
  parameters: {N: 1, n: 2, y: 3, on: 4, lambda: 5, α: 6, mean: 1e-7}
  initial: {status: 7, point: 8}
  next: {status: status, point: point}
cases: {"no": {}, "010": {}}
outputs:
  o: {analysis: trajectory, until: 0, columns: {v: N + 10*n + 100*y + 1000*on + 1e4*lambda + 1e5*α, status: status, point: point}}`)
	tableOf(t, result, "o").is("v", 0, 654321, 654321).is("status", 0, 7, 7).says("instar_status", "ok", "ok").is("instar_point", 0, 0, 1).says("case", "no", "010")
	text := string(must(os.ReadFile(filepath.Join(result.Dir, "spec.yaml"))))
	for _, want := range []string{`"N": 1`, `"n": 2`, `"y": 3`, `"on": 4`, `"no":`, `"010":`, "1.0e-07"} {
		if !strings.Contains(text, want) {
			t.Errorf("spec.yaml lacks %s:\n%s", want, text)
		}
	}
}

func TestGainTablesAsSpreadsheetsSaveThem(t *testing.T) {
	t.Parallel()
	load := func(sheet, options string) (*runner.Experiment, error) {
		path := specFile(t, "functions: {g(a): {table: gain.csv, x: age, y: daughters"+options+"}}\ngrid: {x: [0.25, 1]}\noutputs: {o: {analysis: values, columns: {v: g(x)}}}")
		writeFile(t, filepath.Join(filepath.Dir(path), "gain.csv"), sheet)
		return runner.Load(path)
	}
	for name, sheet := range map[string]string{
		"plain":          "age,daughters\n0,0\n0.5,1.5\n1,1200\n",
		"European":       "\ufeffAge;DAUGHTERS;\r\n0;0;\r\n0,5;1,5;\r\n1;1.200,0;\r\n;;\r\n",
		"titled":         "Gain of Aphytis, 1994\n\nsite, \"daughters\" , age\nA,1200,1\n\nB,0,0\nC,1.5,.5",
		"tabs":           must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("age\tdaughters\n0\t0\n5E-01\t1.5\n1\t1,200\n")),
		"quoted commas":  "sep=,\nage,daughters\n0,0\n\"0,5\",\"1,5\"\n1,1 200\n",
		"R with a label": "\"\",\"age\",\"daughters\"\n\"1\",0,0\n\"2\",0.5,1.5\n# checked\n\"3\",1,1.2e3\n",
	} {
		e, err := load(sheet, "")
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		result := must(e.Run(t.Context(), runner.Options{Out: t.TempDir()}))
		if tableOf(t, result, "o").is("v", 0, 0.75, 1200); runner.Rerun(t.Context(), result.Dir, runner.Options{}) != nil {
			t.Errorf("%s: spec.yaml does not hold the data", name)
		}
	}
	for sheet, want := range map[string]string{
		"age;daughters\n0;0\n1;1,200\n":        "gain.csv:3:3: 1,200 may have decimals or thousands",
		"age,daughters\n0,0\n0,5,1,5\n":        "gain.csv:3:5: this row has more cells",
		"age,daughters\n0,0\n1,NA\n":           `gain.csv:3:3: "NA" is not a plain number`,
		"age,daughters\n0,0\n1,\n":             "gain.csv:3:1: this row lacks",
		"age,daughters\n0,0\n1,1\n1,2\n":       "gain.csv:4:1: x = 1 is also on line 3",
		"age;daughters\n0,5;0\n1.5;2\n":        `"1.5" is not a plain number with ,`,
		"age,daugthers\n0,0\n1,1\n":            "did you mean daugthers?",
		"age,daughters,daughters\n0,0,0\n1,1,": "two columns are called daughters",
		"PK\x03\x04":                           "save it as plain text or CSV",
	} {
		if _, err := load(sheet, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", sheet, err, want)
		}
	}
	if _, err := load("age;daughters\n0;0\n1;1,200\n", ", decimal: comma"); err != nil {
		t.Error(err)
	}
}

func TestEveryFormatHoldsTheSameTable(t *testing.T) {
	t.Parallel()
	var first rows
	for _, format := range []string{"parquet", "arrow", "csv"} {
		result := runFile(t, "testdata/awkward.yaml", runner.Options{Formats: []string{format}})
		if err := runner.Verify(t.Context(), result.Dir); err != nil {
			t.Errorf("%s: %v", format, err)
		}
		table := tableOf(t, result, "odd").says("case", "=1+1", "'quoted'", "a,\"b\"\nc", "", "-α")
		if first.Table == nil {
			first = table
		}
		for _, column := range first.Columns() {
			table.says(column, first.Strings(column)...)
		}
		if format != "csv" {
			continue
		}
		if text := string(must(os.ReadFile(filepath.Join(result.Dir, "odd.csv")))); !strings.Contains(text, ",'=1+1,") || !strings.Contains(text, ",'@sum,") || !strings.Contains(text, ",'-α,") {
			t.Errorf("a text could become a formula:\n%s", text)
		}
	}
}

func TestSummaries(t *testing.T) {
	t.Parallel()
	result := runSpec(t, `
grid: {g(a): {up: a, down: -a}, x: [1, 2, 3, 6]}
outputs:
  again: {analysis: summary, table: groups, columns: {total: sum(n)}}
  left: {analysis: values, columns: {v: g(x), gap: "ifelse(x == 2, 0/0, x)"}}
  right: {analysis: values, grid: {x: [6, 1, 7]}, columns: {v: 10 * x}}
  broken: {analysis: values, grid: {x: [0, 1]}, columns: {v: "integral(1 / u, u, x, 2)"}}
  groups:
    analysis: summary
    table: left
    by: [g]
    columns:
      n: count(x > 1)
      mean: mean(v)
      sd: sd(v)
      median: median(v)
      span: max(v) - min(v)
      holes: count(missing(gap))
      known: mean(gap)
      late: sum(only(x > 2, v))
      none: max(only(x > 9, v))
      rises: all(v > 0) and g == "up"
      some: any(gap > 5)
  joined: {analysis: summary, table: [left, right], where: g == "down", by: [x], columns: {v: sum(left.v + right.v)}}
  tainted: {analysis: summary, table: broken, by: [x], columns: {v: mean(v)}}`)
	tableOf(t, result, "groups").allOK().says("g", "up", "down").says("n", "3", "3").is("mean", 0, 3, -3).is("sd", 1e-15, math.Sqrt(14.0/3), math.Sqrt(14.0/3)).
		is("median", 0, 2.5, -2.5).is("span", 0, 5, 5).is("holes", 0, 1, 1).is("known", 1e-15, 10.0/3, 10.0/3).is("late", 0, 9, -9).is("none", 0, null, null).
		says("rises", "true", "false").says("some", "true", "true")
	tableOf(t, result, "again").is("total", 0, 6)
	tableOf(t, result, "joined").is("x", 0, 1, 6).is("v", 0, 9, 54)
	tableOf(t, result, "tainted").says("status", "failed", "ok").is("v", 1e-14, null, math.Ln2)
}

func TestASettingMayLeaveHelpersUnread(t *testing.T) {
	t.Parallel()
	const text = `
model: {parameters: {r: 1}, functions: {g(x): x}, initial: {x: 1}, next: {x: r * g(x)}}
parameters: {half: 2, count: 2 * half, c: 3}
functions: {g(x): h(x), h(x): c * x}
grid: {r: {from: 1, to: 4, count: count}}
outputs: {o: {analysis: trajectory, from: 2, until: 2}}
`
	for setting, want := range map[string][]float64{"r=5": {225}, "g(x)=x / 2": {0.25, 1, 2.25, 4}, "count=2": {9, 144}} {
		result := runSpec(t, text, setting)
		tableOf(t, result, "o").is("x", 0, want...)
		again := runFile(t, filepath.Join(result.Dir, "spec.yaml"), runner.Options{})
		if filesIn(t, again.Dir)["manifest.json"] != filesIn(t, result.Dir)["manifest.json"] {
			t.Errorf("%s: the spec as run gives another manifest", setting)
		}
	}
	_, err := runner.Load(specFile(t, "title: On typo\n"+strings.Replace(text, "c: 3", "c: 3, typo: 1", 1)), "r=5")
	failsWith(t, err, "the model has no typo")
}

func TestASettingDropsAChainOfHelpersAtOnceAndKeepsWhatIsStillRead(t *testing.T) {
	load := func(length int) (allocations float64) {
		text := "model: {parameters: {r: 1}, initial: {'x[1..n]': 1}, next: {'x[i]': 'r * x[i]'}}\nparameters:\n  n: 2\n  p0: n\n"
		for i := range length {
			text += fmt.Sprintf("  p%d: p%d\n", i+1, i)
		}
		text += fmt.Sprintf("grid: {r: {from: 1, to: 2, count: p%d}}\noutputs: {o: {analysis: trajectory, from: 1, until: 1}}", length)
		tableOf(t, runSpec(t, text, "r=5"), "o").is("x[2]", 0, 5)
		path := specFile(t, text)
		return testing.AllocsPerRun(1, func() { must(runner.Load(path, "r=5")) })
	}
	if short, long := load(30), load(300); long > 20*short {
		t.Errorf("ten times the helpers take %.0f allocations, against %.0f", long, short)
	}
}
