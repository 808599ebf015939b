// Package cautions tells the user what was left out, and what makes no sense as it was read.
package cautions

import (
	"takt/internal/input/table"
	"takt/internal/model"
)

// Gather passes on what the columns in use have to say, and cautions about the others.
func Gather(b *table.Book) error {
	var faults model.Faults
	for _, t := range b.Tables {
		byTopic := map[string][]*table.Column{}
		topics := []string(nil)
		for _, c := range t.Columns {
			if c.Holds != "" {
				faults = append(faults, c.Faults...)
				for _, note := range c.Notes {
					b.Note("%s", note)
				}
				for _, caution := range c.Cautions {
					if !t.Matrix || c == t.Column("duration") {
						b.Caution("%s", caution)
					}
				}
			} else if topic := TopicOf(b, t, c); topic == "status" || topic == "priority" {
				cautionUnused(b, t, topic, c)
			} else if topic != "plain" {
				if byTopic[topic] == nil {
					topics = append(topics, topic)
				}
				byTopic[topic] = append(byTopic[topic], c)
			}
		}
		for _, topic := range topics {
			cautionUnused(b, t, topic, byTopic[topic]...)
		}
		cautionHidden(b, t)
	}
	if faults != nil {
		return faults[:min(len(faults), model.MaxFaults)]
	}
	return nil
}

// cautionHidden speaks of the hidden rows that --where has left.
func cautionHidden(b *table.Book, t *table.Table) {
	hidden := t.RowsWhere(func(row int) bool { return t.HiddenRows[t.Numbers[row]] })
	if len(hidden) > 0 && b.Hidden == "" {
		b.Caution("%s: rows that are hidden, by a filter or by hand, were used like the others (%d, from row %d); "+
			"say --hidden skip or --hidden keep",
			table.PlaceOf(t.Grid), len(hidden), t.Numbers[hidden[0]])
	}
}
