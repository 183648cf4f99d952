package results

// Steering counts the changes that were made to the lab while it ran. With several seeds, each count is their sum.
type Steering struct {
	// FromOutside counts the changes by hoplab steer and the live page. The manifests alone do not repeat such a run,
	// so it is no baseline, and fails if it is compared with one.
	// +optional
	FromOutside int64 `json:"fromOutside,omitempty"`
	// ByPrograms counts the moves that terminals' own programs made.
	// +optional
	ByPrograms int64 `json:"byPrograms,omitempty"`
}
