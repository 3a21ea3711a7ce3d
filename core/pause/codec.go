package pause

import (
	"encoding/binary"
	"reflect"
	"unsafe"
)

// codec copies variables to or from bytes, unexported fields and the bits of NaNs included, which encoding/gob would not.
// They may hold numbers, texts, and arrays, slices and structs of these. A field of any other kind must be tagged
// `pause:"-"`, and is left as it is.
type codec struct {
	data    []byte
	reading bool
}

func encode(variables ...any) []byte {
	c := &codec{}
	c.variables(variables)
	return c.data
}

func decode(data []byte, variables ...any) {
	(&codec{data: data, reading: true}).variables(variables)
}

func (c *codec) variables(variables []any) {
	for _, variable := range variables {
		c.value(reflect.Indirect(reflect.ValueOf(variable)))
	}
}

// isFlat reports whether a type holds nothing but numbers, so that its memory can be copied whole.
func isFlat(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return isFlat(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if !isFlat(t.Field(i).Type) || t.Field(i).Tag != "" {
				return false
			}
		}
		return true
	}
	return t.Kind() >= reflect.Bool && t.Kind() <= reflect.Complex128
}

func (c *codec) memory(start unsafe.Pointer, size int) {
	if bytes := unsafe.Slice((*byte)(start), size); c.reading {
		c.data = c.data[copy(bytes, c.data[:size]):]
	} else {
		c.data = append(c.data, bytes...)
	}
}

// length writes a length and returns it, or returns the one that was written.
func (c *codec) length(n int) int {
	if !c.reading {
		c.data = binary.AppendUvarint(c.data, uint64(n))
		return n
	}
	written, size := binary.Uvarint(c.data)
	c.data = c.data[size:]
	return int(written)
}

func (c *codec) value(v reflect.Value) {
	switch v.Kind() {
	case reflect.String:
		if n := c.length(v.Len()); c.reading {
			v.SetString(string(c.data[:n]))
			c.data = c.data[n:]
		} else {
			c.data = append(c.data, v.String()...)
		}
	case reflect.Slice:
		c.slice(v)
	case reflect.Array:
		c.slice(v.Slice(0, v.Len()))
	case reflect.Struct:
		for i := range v.NumField() {
			if field := v.Type().Field(i); field.Tag.Get("pause") != "-" {
				c.value(reflect.NewAt(field.Type, v.Field(i).Addr().UnsafePointer()).Elem())
			}
		}
	default:
		if !isFlat(v.Type()) {
			panic("a snapshot cannot hold a " + v.Type().String())
		}
		c.memory(v.Addr().UnsafePointer(), int(v.Type().Size()))
	}
}

// slice is filled in place if it has the right length, since it may be a frame's register.
func (c *codec) slice(v reflect.Value) {
	n, element := c.length(v.Len()), v.Type().Elem()
	if n != v.Len() {
		v.Set(reflect.MakeSlice(v.Type(), n, n))
	}
	if isFlat(element) {
		c.memory(v.UnsafePointer(), n*int(element.Size()))
		return
	}
	for i := range n {
		c.value(v.Index(i))
	}
}
