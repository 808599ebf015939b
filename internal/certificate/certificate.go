// Package certificate checks a lower bound without the search that found it.
//
// A certificate is a price for the working time of machines and resources, and for stock. Each job, alone in the shop,
// has a cheapest way through: its own cost, plus the price of what it uses. A real schedule uses no more than there is,
// so it costs at least those ways, less the price of everything. Any prices will do, so nothing rests on how they were
// found. docs/certificates.md has the formulas.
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

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/plant"
)

// Certificate is prices for one instance. Its times and costs are in ticks.
// The fields that format 2 brought are left out where they are empty, so that the digests of format 1 hold.
type Certificate struct {
	Format      int             `json:"format"`
	Problem     string          `json:"problem"`
	Instance    string          `json:"instance"` // the SHA-256 of its JSON
	Tick        decimal.Decimal `json:"tick"`
	WeightTick  decimal.Decimal `json:"weight_tick"`
	CostTick    decimal.Decimal `json:"cost_tick,omitempty"`
	Denominator int64           `json:"denominator"` // of every price
	Target      *int64          `json:"target"`      // of makespan or maximum lateness: the value that is out of reach
	Links       [][2]string     `json:"links"`       // jobs that are kept in order
	Curves      []Curve         `json:"curves"`
	Crews       []Crew          `json:"crews,omitempty"`
	Stock       []Stock         `json:"stock,omitempty"`
	Digest      string          `json:"digest"` // the SHA-256 of all the above
}

// Steps is the price of a tick of working time: Prices[k] from Times[k] until Times[k+1], and else 0.
type Steps struct {
	Times  []int64 `json:"times"`
	Prices []int64 `json:"prices"`
}

// Curve prices the time of some machines.
type Curve struct {
	Machines []string `json:"machines"` // null for all
	Steps
}

// Crew prices the time of some resources, for an amount of 1. A resource may be in several.
type Crew struct {
	Resources []string `json:"resources"`
	Steps
}

// Stock prices a material. A unit of it costs Prices[k] if it is taken before Times[k], or is not made before then.
type Stock struct {
	Material string          `json:"material"`
	Unit     decimal.Decimal `json:"unit"`
	Times    []int64         `json:"times"`
	Prices   []int64         `json:"prices"`
}

// The formats.
const (
	machinesFormat = 1
	floorFormat    = 2 // for a shop with any of [plant.Floor]
)

// covered is the features for which the formulas are tested. Of a shop with any other, a certificate proves nothing.
const covered = plant.Sequenced | plant.Resources | plant.Mounted | plant.Unlimited | plant.Running |
	plant.StepReleases | plant.Materials | plant.Loads | plant.Overlaps | plant.MaxWaits | plant.ForbiddenChanges |
	plant.Wildcards | plant.EarlinessCost | plant.SetupCost | plant.MoveCost

// blank is a certificate for an instance, with no prices.
func blank(in *model.Instance) *Certificate {
	c := &Certificate{
		Format: machinesFormat, Problem: in.Spec.Name, Instance: hash([]byte(in.Body)),
		Tick: in.Tick.Of(1), WeightTick: in.WeightTick.Of(1),
		Denominator: 1, Links: [][2]string{}, Curves: []Curve{},
	}
	if in.Shop != nil && in.Shop.Features().Has(plant.Floor) {
		c.Format, c.CostTick = floorFormat, in.CostTick.Of(1)
	}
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

// Read decodes a certificate, and refuses one that has been altered or was made for another instance.
func Read(data []byte, in *model.Instance) (*Certificate, error) {
	c, decoder := &Certificate{}, json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(c)
	switch own := blank(in); {
	case c.Format > floorFormat:
		return nil, errors.New("the certificate is from a newer version of takt")
	case err != nil:
		return nil, fmt.Errorf("the certificate is unreadable: %w", err)
	case c.Digest != c.digest():
		return nil, errors.New("the certificate has been altered")
	case c.Instance != own.Instance || c.Problem != own.Problem,
		c.Tick != own.Tick || c.WeightTick != own.WeightTick || c.CostTick != own.CostTick:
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
	if !m.Features().Within(covered) || m.LostModes {
		return 0, false, nil
	}
	m.Shop = openEnded(m.Shop)
	bound, proved = m.bound()
	return bound, proved, nil
}
