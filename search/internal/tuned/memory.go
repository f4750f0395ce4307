package tuned

// apart keeps the fields that two threads write out of one cache line. Sharing one slows both by a sixth.
type apart [128]byte

// minCapacity does the same for small tables, which the allocator would pack together.
const minCapacity = 256

// resized returns a slice of n items of any value, in s's memory if that is large enough.
func resized[T any](s []T, n int) []T {
	if cap(s) < max(n, minCapacity) {
		return make([]T, n, max(n+n/8, minCapacity))
	}
	return s[:n]
}

// sized is resized, with every item zero.
func sized[T any](s []T, n int) []T {
	clear(s[:min(n, cap(s))]) // new memory is zero already, and costs nothing until it is used
	return resized(s, n)
}

// filled is resized, with every item set to a value.
func filled[T any](s []T, n int, value T) []T {
	s = resized(s, n)
	for i := range s {
		s[i] = value
	}
	return s
}
