// Package certificate checks a lower bound without the search that found it.
//
// A certificate is a price for the machines' working time. Each job, alone in the shop, has a cheapest way through: its
// own cost, plus the price of the time that it takes. A real schedule takes no more time than there is, so it costs at
// least those ways, less the price of all time. Any prices will do, so nothing rests on how they were found.
// docs/certificates.md has the formulas.
//
// All arithmetic here is on whole numbers. The package knows the instance and its rules, and nothing of any solver.
package certificate

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/plant"
)

// Certificate is prices for one instance. Its times and costs are in ticks.
type Certificate struct {
	Format      int             `json:"format"`
	Problem     string          `json:"problem"`
	Instance    string          `json:"instance"` // the SHA-256 of its JSON
	Tick        decimal.Decimal `json:"tick"`
	WeightTick  decimal.Decimal `json:"weight_tick"`
	Denominator int64           `json:"denominator"` // of every price
	Target      *int64          `json:"target"`      // of makespan or maximum lateness: the value that is out of reach
	Links       [][2]string     `json:"links"`       // jobs that are kept in order
	Curves      []Curve         `json:"curves"`
	Digest      string          `json:"digest"` // the SHA-256 of all the above
}

// Curve is the price of a tick of some machines' working time: Prices[k] from Times[k] until Times[k+1], and else 0.
type Curve struct {
	Machines []string `json:"machines"` // null for all
	Times    []int64  `json:"times"`
	Prices   []int64  `json:"prices"`
}

const (
	format = 1
	// highestPrice is exact in any reader of JSON. With the limits on times, and on the denominator times all weights,
	// it keeps every job's cost within a [wide].
	highestPrice = 1 << 53
	// priceDigits is how many the highest price gets. Rounding them costs the bound about a millionth.
	priceDigits = 8
)

// New rounds a search's prices into a certificate. It leaves out machines and links that the instance does not have.
func New(in *model.Instance, prices model.Prices) *Certificate {
	c := &Certificate{Format: format, Problem: in.Spec.Name, Instance: hash([]byte(in.Body)), Tick: in.Tick.Of(1), WeightTick: in.WeightTick.Of(1),
		Denominator: 1, Links: [][2]string{}, Curves: []Curve{}}
	highest, room := 0.0, largestDenominator(in)
	for _, curve := range prices.Curves {
		highest = slices.Max(append([]float64{highest}, curve.Prices...))
	}
	for highest > 0 && highest*float64(c.Denominator) < math.Pow10(priceDigits-1) && c.Denominator <= room/10 {
		c.Denominator *= 10
	}
	for _, curve := range prices.Curves {
		var rounded Curve
		for _, machine := range curve.Machines {
			if machine < in.Machines.Len {
				rounded.Machines = append(rounded.Machines, in.Machines.ID(machine))
			}
		}
		for k, price := range curve.Prices {
			if whole := int64(min(max(math.Round(price*float64(c.Denominator)), 0), highestPrice)); curve.Times[k] < curve.Times[k+1] {
				rounded.Times, rounded.Prices = append(rounded.Times, curve.Times[k]), append(rounded.Prices, whole)
			}
		}
		if len(rounded.Prices) > 0 && (curve.Machines == nil || rounded.Machines != nil) {
			rounded.Times = append(rounded.Times, curve.Times[len(curve.Prices)])
			c.Curves = append(c.Curves, rounded)
		}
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

func hash(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

func (c *Certificate) digest() string {
	bare := *c
	bare.Digest = ""
	return hash(bare.JSON())
}

// JSON is the certificate as it is stored.
func (c *Certificate) JSON() []byte {
	data, _ := json.Marshal(c) // nothing in it can fail to encode
	return data
}

// largestDenominator keeps the denominator times all weights below 2^62.
func largestDenominator(in *model.Instance) int64 {
	total, weights := int64(in.Jobs.Len)+1, in.Jobs.Ticks("weight")
	for j := range in.Jobs.Len {
		weight := int64(0)
		if in.Shop != nil {
			weight = in.Shop.Jobs[j].Weight
		} else if weights != nil {
			weight = weights[j]
		}
		total += min(weight, plant.Never-total)
	}
	return min(plant.Never/total, highestPrice)
}

// Read decodes a certificate, and refuses one that has been altered or was made for another instance.
func Read(data []byte, in *model.Instance) (*Certificate, error) {
	c, decoder := &Certificate{}, json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	switch err := decoder.Decode(c); {
	case c.Format > format:
		return nil, errors.New("the certificate is from a newer version of takt")
	case err != nil:
		return nil, fmt.Errorf("the certificate is unreadable: %w", err)
	case c.Digest != c.digest():
		return nil, errors.New("the certificate has been altered")
	case c.Instance != hash([]byte(in.Body)) || c.Problem != in.Spec.Name || c.Tick != in.Tick.Of(1) || c.WeightTick != in.WeightTick.Of(1):
		return nil, errors.New("the certificate is for another instance")
	}
	return c, nil
}

// Bound works out what the certificate proves, in ticks of the objective. Proved is false if that is nothing.
// It takes O(operations × steps), and is true whatever the certificate holds.
func (c *Certificate) Bound(in *model.Instance) (bound int64, proved bool, err error) {
	m, err := c.resolve(in)
	if err != nil {
		return 0, false, fmt.Errorf("the certificate is not valid: %w", err)
	}
	bound, proved = m.bound()
	return bound, proved, nil
}

// resolve checks the certificate against the instance, and turns its names into numbers.
func (c *Certificate) resolve(in *model.Instance) (*pricedShop, error) {
	if c.Denominator < 1 || c.Denominator > largestDenominator(in) {
		return nil, fmt.Errorf("its denominator is %d", c.Denominator)
	}
	m := &pricedShop{denominator: c.Denominator, target: c.Target, curves: make([]*Curve, in.Machines.Len), follower: map[int]int{}}
	machines := in.Machines.Index()
	for i := range c.Curves {
		curve := &c.Curves[i]
		if err := curve.check(); err != nil {
			return nil, err
		}
		ids := curve.Machines
		for machine := 0; curve.Machines == nil && machine < in.Machines.Len; machine++ {
			ids = append(ids, in.Machines.ID(machine))
		}
		for _, id := range ids {
			machine, known := machines[id]
			if !known || m.curves[machine] != nil {
				return nil, fmt.Errorf("machine %s is unknown, or has two curves", model.Quote(id))
			}
			m.curves[machine] = curve
		}
	}
	if m.Shop = in.Shop; m.Shop == nil {
		if c.Problem != "total-tardiness" && c.Problem != "weighted-tardiness" {
			return nil, fmt.Errorf("prices prove nothing of %s", c.Problem)
		}
		m.Shop = asShop(in, m.curves)
	}
	if (c.Target == nil) != m.Objective.Sums() || c.Target != nil && (*c.Target <= -plant.Never || *c.Target >= plant.Never) {
		return nil, errors.New("its target does not suit the objective")
	}
	var jobs map[string]int
	if len(c.Links) > 0 {
		jobs = in.Jobs.Index()
	}
	for _, link := range c.Links {
		first, firstKnown := jobs[link[0]]
		then, thenKnown := jobs[link[1]]
		if _, taken := m.follower[first]; taken || !firstKnown || !thenKnown || !slices.Contains(m.Jobs[then].After, first) {
			return nil, fmt.Errorf("job %s cannot be linked to %s", model.Quote(link[0]), model.Quote(link[1]))
		}
		m.follower[first] = then
	}
	return m, nil
}

func (c *Curve) check() error {
	if len(c.Times) != len(c.Prices)+1 || len(c.Prices) == 0 {
		return errors.New("a curve needs some prices, and one time more")
	}
	for k, price := range c.Prices {
		if c.Times[k] >= c.Times[k+1] || c.Times[k] < -plant.Never/2 || c.Times[k+1] > plant.Never {
			return fmt.Errorf("the step from %d to %d is out of order or out of range", c.Times[k], c.Times[k+1])
		} else if price < 0 || price > highestPrice {
			return fmt.Errorf("the price %d is out of range", price)
		}
	}
	return nil
}

// asShop states a tardiness problem as a shop. Of the machines with one curve, a job would choose the first to start.
//
// Every job gets the same deadline, which some optimal schedule keeps: once all jobs and machines are ready, a job that
// starts later than an even share of the other work would do better on another machine.
func asShop(in *model.Instance, curves []*Curve) *plant.Shop {
	shop, starts := &plant.Shop{Objective: plant.WeightedTardiness}, in.Machines.Ticks("start")
	if starts == nil {
		starts = in.Top.Ticks("start")
	}
	earliest := map[*Curve]int{}
	for machine, start := range starts {
		shop.Machines = append(shop.Machines, plant.Machine{Start: start, Family: plant.NoFamily})
		if other, found := earliest[curves[machine]]; !found || start < starts[other] {
			earliest[curves[machine]] = machine
		}
	}
	durations, dues, releases, weights := in.Jobs.Ticks("duration"), in.Jobs.Ticks("due"), in.Jobs.Ticks("release"), in.Jobs.Ticks("weight")
	ready, work, longest := slices.Max(starts), int64(0), slices.Max(durations)
	for j, duration := range durations {
		job, operation := plant.Job{First: j, Last: j, Release: starts[0], Due: dues[j], Weight: 1}, plant.Operation{Job: j}
		if releases != nil {
			job.Release, job.Weight = releases[j], weights[j]
		}
		for _, machine := range earliest {
			operation.Modes = append(operation.Modes, plant.Mode{Machine: int32(machine), Family: plant.NoFamily, Work: duration, Pinned: plant.Never, Pause: true})
		}
		shop.Jobs, shop.Operations = append(shop.Jobs, job), append(shop.Operations, operation)
		ready, work = max(ready, job.Release), work+duration
	}
	for j := range shop.Jobs {
		shop.Jobs[j].Deadline = ready + (work-longest)/int64(len(starts)) + longest
	}
	return shop
}
