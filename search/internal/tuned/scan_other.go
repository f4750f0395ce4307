//go:build !amd64

package tuned

func scan(rows []row, sig *signature, length, allowance int64) int {
	return scanPortable(rows, sig, length, allowance)
}
