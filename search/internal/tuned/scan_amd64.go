package tuned

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2

//go:noescape
func scanAVX2(labels []closedLabel, sig *signature, length, allowance int64) int

// scan is scanPortable, on the vector unit where there is one.
func scan(labels []closedLabel, sig *signature, length, allowance int64) int {
	if hasAVX2 {
		return scanAVX2(labels, sig, length, allowance)
	}
	return scanPortable(labels, sig, length, allowance)
}
