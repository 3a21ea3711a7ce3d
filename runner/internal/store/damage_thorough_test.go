//go:build thorough

package store

func init() { damageStride = 1 }
