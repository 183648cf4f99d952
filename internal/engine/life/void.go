package life

// Void says that the lab has miscounted, so that none of the run's figures can be trusted. They are dropped, even if
// the session has ended, and no check is waited for. It may be called within an event, so the engine must then call End.
func (r *Run) Void(kind DisturbanceKind, terminal string) {
	r.void = true
	r.Disturb(kind, terminal)
	r.book.Close("a fault of the lab ended the run")
}

// IsVoid reports whether Void has been called.
func (r *Run) IsVoid() bool { return r.void }
