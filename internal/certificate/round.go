package certificate

import (
	"math"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
)

const (
	// highestPrice is exact in any reader of JSON. With the limits on times, and on the denominator times all rates,
	// it keeps every job's cost within a [wide].
	highestPrice = 1 << 53
	// priceDigits is how many the highest price gets. Rounding them costs the bound about a millionth.
	priceDigits = 8
)

// New rounds a search's prices into a certificate. It leaves out machines that the instance does not have.
func New(in *model.Instance, prices model.Prices) *Certificate {
	c := blank(in)
	c.Denominator = chooseDenominator(prices, largestDenominator(in))
	for _, curve := range prices.Curves {
		c.addCurve(in, curve)
	}
	for _, stock := range prices.Stock {
		material := &in.Shop.Materials[stock.Material]
		rounded := Stock{Material: material.Name, Unit: material.Scale.Of(1), Times: stock.Times}
		for _, price := range stock.Prices {
			rounded.Prices = append(rounded.Prices, c.round(price))
		}
		c.Stock = append(c.Stock, rounded)
	}
	for _, link := range prices.Links {
		c.Links = append(c.Links, [2]string{in.Jobs.ID(link[0]), in.Jobs.ID(link[1])})
	}
	if in.Shop != nil && !in.Shop.Objective.Sums() {
		c.Target = &prices.Target
	}
	c.Digest = c.digest()
	return c
}

func (c *Certificate) round(price float64) int64 {
	return int64(min(max(math.Round(price*float64(c.Denominator)), 0), highestPrice))
}

func (c *Certificate) addCurve(in *model.Instance, curve model.PriceCurve) {
	var steps Steps
	for k, price := range curve.Prices {
		if curve.Times[k] < curve.Times[k+1] {
			steps.Times, steps.Prices = append(steps.Times, curve.Times[k]), append(steps.Prices, c.round(price))
		}
	}
	if steps.Prices == nil {
		return
	}
	steps.Times = append(steps.Times, curve.Times[len(curve.Prices)])
	var machines, resources []string
	for _, machine := range curve.Machines {
		if machine < in.Machines.Len {
			machines = append(machines, in.Machines.ID(machine))
		}
	}
	for _, resource := range curve.Resources {
		resources = append(resources, in.Shop.Resources[resource].ID)
	}
	switch {
	case resources != nil:
		c.Crews = append(c.Crews, Crew{resources, steps})
	case machines != nil || curve.Machines == nil:
		c.Curves = append(c.Curves, Curve{machines, steps})
	}
}

// chooseDenominator gives the highest price of time, and that of each material, their digits, as far as there is room.
func chooseDenominator(prices model.Prices, room int64) int64 {
	peaks := []float64{0}
	for _, curve := range prices.Curves {
		peaks[0] = slices.Max(append([]float64{peaks[0]}, curve.Prices...))
	}
	for _, stock := range prices.Stock {
		peaks = append(peaks, slices.Max(stock.Prices))
	}
	peaks = slices.DeleteFunc(peaks, func(peak float64) bool { return peak <= 0 })
	denominator := int64(1)
	for len(peaks) > 0 && denominator <= room/10 {
		lowest, highest := slices.Min(peaks)*float64(denominator), slices.Max(peaks)*float64(denominator)
		if lowest >= math.Pow10(priceDigits-1) || highest > highestPrice/1e4 {
			break
		}
		denominator *= 10
	}
	return denominator
}

// largestDenominator keeps the denominator times all weights and rates below 2^62.
func largestDenominator(in *model.Instance) int64 {
	total := int64(in.Jobs.Len) + 1
	add := func(rate, times int64) { total += min(rate, (plant.Never-total)/times) * times }
	if in.Shop == nil {
		for _, weight := range in.Jobs.Ticks("weight") {
			add(weight, 1)
		}
		return min(plant.Never/total, highestPrice)
	}
	for _, job := range in.Shop.Jobs {
		add(job.Weight, in.Shop.MainRate())
		add(job.EarlyRate, 1)
	}
	add(in.Shop.Rates.Setup, 1)
	add(in.Shop.Rates.Move, 1)
	return min(plant.Never/total, highestPrice)
}
