package sidecarapi

// Power is what a terminal with a power switch is told of its supply.
type Power struct {
	// Off is its state now, and OffAtStart its state when the clock is at 0.
	Off, OffAtStart bool
	// Running says that a run is under way.
	Running bool
}

// SetPower implements Sidecar.
func (d *Down) SetPower(power Power) { appendJSON(&d.Batch, kindPower, power) }
