package tuned

// scan is scanPortable, on the vector unit.
//
//go:noescape
func scan(labels []closedLabel, sig *signature, length, allowance int64) int
