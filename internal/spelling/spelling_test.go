package spelling

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestNoSpellingHasTwoMeanings(t *testing.T) {
	for key, terms := range entries {
		if kept := dictionary()[key]; !slices.Equal(kept, terms) {
			t.Errorf("%q means both %v and %v", key, terms, kept)
		}
	}
}

func TestRulesUseKnownTerms(t *testing.T) {
	known := map[string]bool{}
	for _, terms := range entries {
		for _, term := range terms {
			known[term] = true
		}
	}
	for table, list := range rules() {
		for _, r := range list {
			terms := slices.Concat(r.required, r.optional)
			if table == "unused" {
				terms = strings.Fields(r.names[0])
			}
			for _, term := range terms {
				if !known[term] {
					t.Errorf("%s, %s: no word means %q", table, r.field, term)
				}
			}
		}
	}
}

// summary is a heading's field, marked ? if a guess, with its unit and label; or else its topic in brackets.
func summary(h Heading) string {
	if h.Field == "" {
		return "(" + h.Topic + ")"
	}
	text := h.Field + map[bool]string{true: "?"}[h.Guess] + " " + h.Unit
	if h.Per > 0 {
		text += fmt.Sprint("/", h.Per)
	}
	return strings.Join(strings.Fields(text+" "+h.Label), " ")
}

func TestHeadings(t *testing.T) {
	for table, cases := range map[string]map[string]string{
		"jobs": {
			"id": "JobID|Job_ID|job_index|WO #|WONumber|Work Order No.|Prod. Order|Auftragsnummer|Auftrags-Nr.|FA-Nr|N° OF|Numéro de commande|Nº de orden|" +
				"Ordem de Produção|Commessa|Nr zlecenia|İş Emri No|SİPARİŞ NO|№ заказа|Заказ №|Номер замовлення|订单号|工单编号|製造オーダー番号|注文番号|ORDERNO|Job Code|Nº OF",
			"duration": "ProcessingTime|PROCESSING_TIME|Bearbeitungszeit|Durée|Temps de traitement|Tiempo de proceso|Tempo di lavorazione|Czas obróbki|İşlem Süresi|" +
				"Время обработки|Тривалість|加工时间|作業時間|Est. Duration|Std Time|Machine Time|p_j",
			"duration minute": "Duration_min|Dauer (Min.)|Dauer in Minuten|Minutes|Run mins|Süre (dk)|Длительность, мин|Тривалість (хв)|加工时间（分钟）|加工時間(分)|DurationMinutes|Duration [m]",
			"duration hour": "Hours|Std Hours|Est Hrs|Dauer (Std.)|Dauer Std|duration_h|Durée (h)|Duración (horas)|Durata (ore)|Czas [godz.]|Время, ч|工时(小时)|所要時間(時間)|" +
				"Длительность (час)|Hours required|Run Hrs",
			"each minute": "Run Time (min/pc)|Min per piece|Minutes per Unit|min/Stk|Stückzeit (min)|te [min]|Temps unitaire (min)|Tiempo por pieza (min)|Tempo ciclo (min)|" +
				"Czas jednostkowy [min]|Birim Süre (dk)|Время на шт, мин|мин/шт|单件工时(分钟)|分/個|Zeit je Stück (min)|Unit time (min)|min/part|Run Rate (min/unit)",
			"each second":      "Cycle Time (s)|CT (sec)|sec/pc|s/pc|サイクルタイム(秒)|节拍(秒)",
			"each minute/1000": "min/1000|Run (min per 1,000 pcs)|Laufzeit min/1000 Stk",
			"rate hour":        "pcs/h|Pieces per hour|pieces an hour|Rate (units/hr)|Parts/Hour|Stk/h|Leistung (Stück/Std)|Cadence (pièces/h)|шт/ч|шт/час|件/小时|個/時間|UPH|Qty per hour|Sheets/hour|Hourly output|kg/h",
			"due": "DueDate|due_dt|Ship By|Promise Date|Required Date|Need Date|Customer Due Date|Delivery Date|Liefertermin|Fälligkeitsdatum|Faelligkeit|Endtermin|Date de livraison|Date d'échéance|" +
				"Fecha de entrega|Data de entrega|Prazo|Data consegna|Termin realizacji|Teslim Tarihi|Срок|Срок сдачи|Дата отгрузки|Термін виконання|交货日期|交期|納期|Due (UTC)|出荷日|Finish By",
			"due day":  "Due day",
			"due hour": "Due_hours",
			"due?":     "Finish date|Date",
			"deadline": "Deadline|Fecha límite|截止日期",
			"release":  "Arrival_Time|releaseDate|Material available|Earliest Start Date|Frühester Start|Freigabedatum|Date de disponibilité|Available from|Дата поступления|最早开始时间",
			"weight":   "tardiness_unit_time_cost|Penalty|Late cost|Gewichtung|权重|Priority weight",
			"machine":  "Machine Number|Compatible_Machines|Eligible machines|Resource ID|Maschine|Máquina|Macchina|Maszyna|Makine|Станок|Верстат|设备编号|設備|M/C|Machine(s)",
			"centre":   "Work Center|WorkCentre|Work Centers|Arbeitsplatz|Poste de charge|Centro de trabajo|Stanowisko|İş Merkezi|Рабочий центр|工作中心|Machine group",
			"step":     "Op No|Oper Seq|OpSeq|Operation|Arbeitsgang|AG-Nr|Vorgang|N° opération|Fase|Nr operacji|Operasyon No|№ операции|工序号|工程順|Seq",
			"quantity": "Qty|Order Qty|Lot size|Units|Pcs|Menge|Stückzahl|Qté|Cantidad|Qtde|Q.tà|Ilość|Miktar|Adet|Кол-во|Кількість|数量|Auftragsmenge|Qty Ordered|Bestellmenge",
			"item":     "Part No|Part Number|SKU|Artikelnummer|Product|Código do produto|Изделие|物料编码|品番",
			"family":   "Product Family|Setup group|Rüstgruppe|Rüstfamilie",
			"after":    "Predecessors|Depends on|Vorgänger",
			"setup minute": "Setup Time (min)|Changeover_Time_min|Rüstzeit (Min.)|Ruestzeit min|Temps de réglage (min)|Tiempo de preparación (min)|Attrezzaggio (min)|" +
				"Czas przezbrojenia [min]|Hazırlık Süresi (dk)|Время наладки, мин|换型时间(分钟)|段取り時間(分)",
			"duration Machine 1":      "Processing Time for Machine 1",
			"duration minute Cutting": "Cutting (min)",
			"machine M1":              "M1",
			"(plain)": "Customer|Customer Name|Description|Drawing No|Part Description|Notes|Order Date|Weight (kg)|Unit Price|Sales Rep|Machine description|Kunde|Bezeichnung|" +
				"Zeichnungsnummer|Client|Descripción|Uwagi|Müşteri Adı|Заказчик|Примітка|客户名称|備考|Customer PO|Colour|Created on|Ship To|受注日",
			"(priority)":    "Priority|Priority Status|Customer priority|Rush?|Priorität|Öncelik|优先级",
			"(status)":      "Status|Order Status|Estado|Состояние|ステータス",
			"(resource)":    "Labor hours",
			"resource":      "Operator|Tool No|Werkzeug|金型|Crew|Setter",
			"done_quantity": "% Complete|Qty Completed|Good Qty|Gutmenge|已清数量",
			"(start)":       "Start|Planned Start Date",
			"(efficiency)":  "OEE|Scrap %",
			"()":            "Xyzzy",
		},
		"tables": {
			"jobs":       "jobs|Orders|Open Orders|Aufträge|Ordres|Pedidos|Zlecenia|Siparişler|Заказы|订单|work_orders",
			"operations": "operations|Routings|Arbeitspläne|Gammes|Operaciones|Операции|工艺路线",
			"machines":   "machines|Resources|Work Centers|Maschinen|Máquinas|Станки|设备",
			"setups":     "setups|Changeover matrix|Rüstmatrix|Rüstzeiten|Переналадки",
			"shifts":     "shifts|Shift calendar|Schichten|Turnos|Смены|班次|Calendar",
			"downtime":   "downtime|Holidays|Maintenance|Feiertage|Простои",
			"(plain)":    "Read me|Notes|Customers",
		},
	} {
		for want, headings := range cases {
			for heading := range strings.SplitSeq(headings, "|") {
				if h := Read(table, heading); summary(h) != want {
					t.Errorf("%q is %q, not %q; its terms are %v", heading, summary(h), want, h.terms)
				}
			}
		}
	}
}
