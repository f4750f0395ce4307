package server

// Searching reports whether a request has got its turn to search.
func (s *Server) Searching() bool { return len(s.searches) > 0 }
