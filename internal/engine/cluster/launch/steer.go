package launch

const (
	// MediumContainer is the name of the container in a medium's pod.
	MediumContainer = "medium"
	// SteerArgument makes MediumCommand pass the lines of `hoplab steer` on to the medium of its pod.
	SteerArgument = "steer"
	// EnvGPS, if set, has a sidecar serve its terminal's GPS.
	EnvGPS = "HOPLAB_GPS"
)
