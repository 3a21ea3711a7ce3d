// Command gen writes the AVX2 and AVX-512 interpreters of package lanes.
// It is a module of its own, so that building instar does not need avo.
package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"instar.example/instar/core/formula"
)

// instructionBytes is the size of lanes.instruction: five 32-bit fields.
const instructionBytes = 20

func main() {
	interpreter("runAVX2", emitter{bytes: 32, ways: 2})
	interpreter("runAVX512", emitter{bytes: 64, ways: 4})
	build.Generate()
}

func label(format string, args ...any) operand.LabelRef {
	return operand.LabelRef(fmt.Sprintf(format, args...))
}

// interpreter emits a loop over instructions, each of which is a loop over vectors of lanes: several at a time,
// then singly for the rest, or once one of them holds an argument for Go.
func interpreter(name string, e emitter) {
	build.TEXT(name, build.NOSPLIT, "func(code *byte, count int, memory *float64, start, end int) (done, offset int)")
	load := func(param string) reg.Register { return build.Load(build.Param(param), build.GP64()) }
	code, count, memory, offset, end := load("code"), load("count"), load("memory"), load("start"), load("end")
	done, op := build.GP64(), build.GP32()
	build.XORQ(done, done)

	build.Label("fetch")
	build.MOVL(operand.Mem{Base: code}, op)
	var lanes [4]operand.Mem
	for i := range lanes {
		address := build.GP64()
		build.MOVL(operand.Mem{Base: code, Disp: 4 + 4*i}, address.As32())
		build.ADDQ(memory, address)
		lanes[i] = operand.Mem{Base: address, Index: offset, Scale: 1}
	}

	loop := func(e emitter, op formula.Op, again operand.LabelRef) {
		var operands [4]value
		for i := range operands {
			for way := range e.ways {
				operands[i] = append(operands[i], lanes[i].Offset(way*e.bytes))
			}
		}
		for way, result := range e.kernel(op, operands[1], operands[2], operands[3]) {
			build.VMOVUPD(result, operands[0][way])
		}
		build.ADDQ(operand.U32(e.ways*e.bytes), offset)
		build.CMPQ(offset, end)
		build.JB(again)
		build.JMP(label("next"))
	}
	var dispatch func(first, last formula.Op)
	dispatch = func(first, last formula.Op) {
		if first < last {
			middle := (first + last) / 2
			build.CMPL(op, operand.U8(middle))
			build.JA(label("above%d", middle))
			dispatch(first, middle)
			build.Label(string(label("above%d", middle)))
			dispatch(middle+1, last)
			return
		}
		several, one := e, emitter{e.bytes, 1, label("leave")}
		if several.leave = label("one%d", first); first == formula.Sin || first == formula.Cos {
			several.ways /= 2 // for want of registers
		}
		if several.ways > 1 {
			build.Label(string(label("several%d", first)))
			last := build.GP64()
			build.LEAQ(operand.Mem{Base: offset, Disp: (several.ways - 1) * e.bytes}, last)
			build.CMPQ(last, end)
			build.JAE(several.leave)
			loop(several, first, label("several%d", first))
		}
		build.Label(string(several.leave))
		loop(one, first, several.leave)
	}
	build.CMPL(op, operand.U8(formula.Cos))
	build.JA(label("fused"))
	dispatch(formula.Add, formula.Cos)
	build.Label("fused")
	build.CMPL(op, operand.U8(formula.FirstFused))
	build.JB(label("leave"))
	dispatch(formula.FirstFused, formula.LastFused)

	build.Label("next")
	build.XORQ(offset, offset)
	build.ADDQ(operand.U8(instructionBytes), code)
	build.INCQ(done)
	build.CMPQ(done, count)
	build.JB(label("fetch"))

	build.Label("leave")
	build.VZEROUPPER()
	build.Store(done, build.Return("done"))
	build.Store(offset, build.Return("offset"))
	build.RET()
}
