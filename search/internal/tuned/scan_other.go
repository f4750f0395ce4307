//go:build !amd64 && !arm64

package tuned

func scan(labels []closedLabel, sig *signature, length, allowance int64) int {
	return scanPortable(labels, sig, length, allowance)
}
