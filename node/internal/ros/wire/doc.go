// Package wire holds qualities of service, and helpers for filling in messages.
package wire
