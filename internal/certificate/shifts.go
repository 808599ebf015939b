package certificate

import (
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// openEnded is the shop with every machine and resource always at work from where its shifts were laid out to. The
// real shifts go on too, so their end must prove nothing.
func openEnded(shop *plant.Shop) *plant.Shop {
	if shop.ShiftsEnd == 0 {
		return shop
	}
	opened := map[*calendar.Calendar]*calendar.Calendar{nil: nil} // so that those which were shared still are
	open := func(c *calendar.Calendar) *calendar.Calendar {
		if _, found := opened[c]; !found {
			stretches := append(c.Between(-plant.Never, shop.ShiftsEnd), calendar.Stretch{From: shop.ShiftsEnd, To: plant.Never})
			opened[c] = calendar.New(calendar.Union(stretches))
		}
		return opened[c]
	}
	endless := *shop
	endless.Machines, endless.Resources = slices.Clone(shop.Machines), slices.Clone(shop.Resources)
	for i := range endless.Machines {
		endless.Machines[i].Calendar = open(endless.Machines[i].Calendar)
	}
	for i := range endless.Resources {
		endless.Resources[i].Calendar = open(endless.Resources[i].Calendar)
	}
	return &endless
}
