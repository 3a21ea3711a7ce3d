package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"

	"instar.example/instar/core/fmath"
	"instar.example/instar/core/formula"
)

// kernel emits one operation. Each repeats formula.Op.Eval or package fmath step for step.
func (e emitter) kernel(op formula.Op, a, b, c value) value {
	if op >= formula.FirstFused {
		inner, outer, swapped := op.Parts()
		if a = e.kernel(inner, a, b, nil); swapped {
			return e.kernel(outer, c, a, nil)
		}
		return e.kernel(outer, a, c, nil)
	}
	// The long kernels have no registers to spare, so they read their argument from memory again.
	if op < formula.Exp {
		a = e.load(a)
	}
	keepNaN := func(result value) value { return e.choose(e.compare(unordered, a, a), a, result) }
	unlessNaN := func(result value) value { return e.choose(e.compare(unordered, a, b), number(math.NaN()), result) }
	truth := func(predicate uint8) value {
		return unlessNaN(e.choose(e.compare(predicate, a, b), number(1), number(0)))
	}
	// decided is what a condition gives if either operand meets a test, whatever the other is.
	decided := func(meets func(value) value, x float64) value {
		result := unlessNaN(number(1 - x))
		result = e.choose(meets(a), number(x), result)
		return e.choose(meets(b), number(x), result)
	}
	return map[formula.Op]func() value{
		formula.Add:      func() value { return e.add(a, b) },
		formula.Sub:      func() value { return e.sub(a, b) },
		formula.Mul:      func() value { return e.mul(a, b) },
		formula.Div:      func() value { return e.div(a, b) },
		formula.FMA:      func() value { return e.fma(a, b, c) },
		formula.Neg:      func() value { return e.neg(a) },
		formula.Abs:      func() value { return e.abs(a) },
		formula.Sqrt:     func() value { return e.sqrt(a) },
		formula.Floor:    func() value { return e.round(a, 9) },
		formula.Ceil:     func() value { return e.round(a, 10) },
		formula.Min:      func() value { return keepNaN(e.apply(build.VMINPD, a, b)) },
		formula.Max:      func() value { return keepNaN(e.apply(build.VMAXPD, a, b)) },
		formula.Less:     func() value { return truth(less) },
		formula.LessEq:   func() value { return truth(lessEq) },
		formula.Equal:    func() value { return truth(equal) },
		formula.NotEqual: func() value { return truth(notEqual) },
		formula.And:      func() value { return decided(func(x value) value { return e.compare(equal, x, number(0)) }, 0) },
		formula.Or:       func() value { return decided(func(x value) value { return e.compare(less, number(0), e.abs(x)) }, 1) },
		formula.Missing:  func() value { return e.choose(e.compare(unordered, a, a), number(1), number(0)) },
		formula.Select:   func() value { return keepNaN(e.choose(e.compare(equal, a, number(0)), c, b)) },
		formula.Watch:    func() value { return e.watch(a, b, c) },
		formula.Exp:      func() value { return e.exp(a) },
		formula.Expm1:    func() value { return e.expm1(a) },
		formula.Log:      func() value { return e.log(a) },
		formula.Log1p:    func() value { return e.log1p(a) },
		formula.Sin:      func() value { return e.xor(e.sin(a, 0), e.sign(a)) },
		formula.Cos:      func() value { return e.sin(a, 1) },
	}[op]()
}

func (e emitter) watch(a, b, c value) value {
	alarm := e.fma(a, number(0), e.fma(b, number(0), c))
	e.leaveIf(notEqual, alarm, number(0))
	return alarm
}

// horner sums every stride-th coefficient, from the first, in powers of x.
func (e emitter) horner(x value, c []float64, stride int) value {
	last := (len(c) - 1) / stride * stride
	sum := number(c[last])
	for i := last - stride; i >= 0; i -= stride {
		sum = e.hornerStep(sum, x, number(c[i]))
	}
	return sum
}

func (e emitter) evenAndOdd(x, square value, c []float64) value {
	return e.hornerStep(e.horner(square, c[1:], 2), x, e.horner(square, c, 2))
}

func (e emitter) reduceExp(x value) (shifted, k, rough, r value) {
	shifted = e.fma(x, number(math.Log2E), number(fmath.Shifter))
	k = e.sub(shifted, number(fmath.Shifter))
	rough = e.fma(k, number(-fmath.Ln2Hi), x)
	return shifted, k, rough, e.fma(k, number(-fmath.Ln2Lo), rough)
}

func (e emitter) exp(x value) value {
	// VMINPD and VMAXPD return their second operand if it is NaN.
	x = e.apply(build.VMINPD, number(fmath.ExpMax), e.apply(build.VMAXPD, number(fmath.ExpMin), x))
	_, k, _, r := e.reduceExp(x)
	square := e.mul(r, r)
	p := e.add(e.hornerStep(e.evenAndOdd(r, square, fmath.ExpSeries[:]), square, r), number(1))
	if e.wide() {
		return e.apply(build.VSCALEFPD, p, k)
	}
	shifter := number(fmath.Shifter)
	half := e.fma(k, number(0.5), shifter)
	rest := e.add(e.sub(k, e.sub(half, shifter)), shifter)
	return e.mul(e.mul(p, e.shiftLeft(half, 52)), e.shiftLeft(rest, 52))
}

func (e emitter) expm1(x value) value {
	e.leaveIf(notLess, x, number(fmath.Expm1Max))
	shifted, k, rough, r := e.reduceExp(e.apply(build.VMAXPD, x, number(fmath.Expm1Min)))
	lost := e.fma(k, number(-fmath.Ln2Lo), e.sub(rough, r))
	square := e.mul(r, r)
	tail := e.hornerStep(e.evenAndOdd(r, square, fmath.ExpSeries[:]), square, lost)
	power := e.shiftLeft(shifted, 52)
	return e.or(e.hornerStep(tail, power, e.fma(power, r, e.sub(power, number(1)))), e.sign(x))
}

const oneBits = 0x3ff << 52

// binade returns k and 2^k, for which x/2^k lies in [sqrt(1/2), sqrt(2)).
func (e emitter) binade(x value) (k, power value) {
	biased := e.shiftRight(e.addBits(x, bits(oneBits-fmath.SqrtHalfBits)), 52)
	return e.sub(e.or(biased, number(0x1p52)), number(0x1p52+1023)), e.shiftLeft(biased, 52)
}

func (e emitter) logReduced(k, f value) value {
	s := e.div(f, e.add(f, number(2)))
	z := e.mul(s, s)
	series := e.evenAndOdd(z, e.mul(z, z), fmath.LogSeries[:])
	half := e.mul(e.mul(f, number(0.5)), f)
	small := e.hornerStep(e.hornerStep(series, z, half), s, e.mul(k, number(fmath.Ln2Lo)))
	return e.fma(k, number(fmath.Ln2Hi), e.add(f, e.sub(small, half)))
}

func (e emitter) log(x value) value {
	e.leaveIf(notGreater, x, number(fmath.MinNormal))
	e.leaveIf(notLess, x, number(math.MaxFloat64))
	k, power := e.binade(x)
	return e.logReduced(k, e.sub(e.addBits(e.subBits(x, power), bits(oneBits)), number(1)))
}

func (e emitter) log1p(x value) value {
	e.leaveIf(notGreater, x, number(-1))
	e.leaveIf(notLess, x, number(fmath.Log1pMax))
	k, power := e.binade(e.add(x, number(1)))
	inverse := e.subBits(bits(2*oneBits), power)
	return e.or(e.logReduced(k, e.fma(x, inverse, e.sub(inverse, number(1)))), e.sign(x))
}

// sin returns sin(|x| + ahead * pi/2).
func (e emitter) sin(x value, ahead uint64) value {
	x = e.abs(x)
	e.leaveIf(notLess, x, number(fmath.TrigMax))
	shifted := e.fma(x, number(2/math.Pi), number(0x1.8p52))
	k := e.sub(shifted, number(0x1.8p52))
	rough := e.fma(k, number(-fmath.HalfPi1), x)
	second := e.mul(k, number(fmath.HalfPi2))
	secondRest := e.fma(k, number(fmath.HalfPi2), e.neg(second))
	r := e.sub(rough, second)
	rest := e.fma(k, number(-fmath.HalfPi3), e.sub(e.sub(e.sub(rough, r), second), secondRest))

	z := e.mul(r, r)
	sinTail := e.hornerStep(e.hornerStep(e.horner(z, fmath.SinSeries, 1), r, e.mul(rest, number(-0.5))), z, rest)
	small := e.fma(e.fma(r, r, e.neg(z)), number(-0.5), e.neg(e.mul(r, rest)))
	cosTail := e.fma(z, number(-0.5), e.hornerStep(e.horner(z, fmath.CosSeries, 1), e.mul(z, z), small))

	quarters := e.addBits(shifted, bits(ahead))
	magnitude := e.choose(e.isOdd(quarters), e.add(cosTail, number(1)), e.add(r, sinTail))
	return e.xor(magnitude, e.shiftLeft(e.shiftRight(quarters, 1), 63))
}
