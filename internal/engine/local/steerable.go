package local

// Steerable is a lab of a local run that is under way.
type Steerable struct {
	// Run is the process ID of the run.
	Run int
	// Topology is NAMESPACE/NAME.
	Topology  string
	Terminals []string
	socket    string
}
