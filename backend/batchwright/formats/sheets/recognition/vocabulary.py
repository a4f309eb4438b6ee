"""The words of headings in English, German, French and Spanish, as ERPs and planners write them."""

import re
from enum import IntEnum
from functools import lru_cache

from batchwright.formats.sheets.names import unaccented


class Fit(IntEnum):
    """How surely a heading has a meaning. The surest column gets it."""

    OWN = 0
    CLEAR = 1
    VAGUE = 2
    # Only a word of the heading speaks for it, so its values must agree.
    HINTED = 3


_PARTICLES = {"de", "du", "d", "del", "la", "le", "l", "el", "of", "the", "der", "des"}
_IDENTIFIER = re.compile(
    r"^(?:numero|num|no|n|code|codigo|cod|nom|nombre|ref|id)(?= )|(?:number|nummer|nr|name|code| no| n| id| num| ref)$"
)

_CLEAR = {
    "id": """order, production order, prod order, process order, work order, works order, manufacturing order,
        planned order, mo, wo, auftrag, auftrags, fertigungsauftrag, fertigungsauftrags, prozessauftrag,
        produktionsauftrag, planauftrag, fa, ordre, ordre de fabrication, of, orden, orden de fabricación,
        orden de producción, aufnr, order reference, auftragsreferenz, référence de la commande,
        référence commande, referencia del pedido""",
    "product": """product, material, article, artikel, produkt, produit, producto, artículo, part, erzeugnis, matnr,
        finished product, finished good, rezept, rezeptur, recette, receta, item no, item number, item code,
        référence article""",
    "batches": """no of batches, batch qty, chargen, chargenanzahl, anzahl chargen, ansätze, anzahl ansätze,
        nombre de lots, nb lots, lotes, número de lotes""",
    "quantity": """qty, order qty, order quantity, ordered qty, ordered quantity, qty ordered, quantity ordered,
        quantity to produce, qty to produce, target qty, target quantity, planned qty, planned quantity,
        total order quantity, total quantity, required quantity, menge, auftragsmenge, sollmenge, gesamtmenge,
        bestellmenge, planmenge, quantité, qté, quantité à produire, quantité commandée, cantidad, cant,
        cantidad a producir, gamng, product qty, qty req, req qty, qty required""",
    "release": """earliest start date, not before, available from, frühester start, frühester beginn, frühestens,
        début au plus tôt, au plus tôt, inicio más temprano, no antes de""",
    "due": """due by, due on, required date, requested date, requested delivery date, need date, need by, liefertermin,
        lieferdatum, fälligkeit, fälligkeitsdatum, fällig, fällig am, wunschtermin, bedarfstermin, échéance,
        date d'échéance, date de livraison, fecha de entrega, vencimiento, fecha de vencimiento, basic finish date,
        basic finish, basic fin date, basic fin, bas finish, eckendtermin, eckende, gltrp, date de fin planifiée,
        req date, promise date, promised date,
        fecha fin extrema""",
    "deadline": """frist, spätestes ende, date limite, fin au plus tard, fecha límite, latest end""",
    "due_time": "delivery time, finish time, basic finish time, ending time, heure de livraison, hora de entrega",
    "status": """status, state, system status, order status, systemstatus, zustand, statut, état, estado, estatus,
        situación, auftragsstatus""",
    "over": """completed on, completion date, date completed, finished on, closed on, date closed, cancelled on,
        actual finish, actual finish date, actual end, actual end date, reason for rejection, rejection reason,
        absagegrund, istende, istendtermin, erledigt am, storniert am, date de fin réelle, motif de refus,
        fecha fin real, motivo de rechazo""",
    "line": "line, order line, position, pos, zeile, zeilen, ligne, poste, línea, posición",
    "unit_of_measure": """uom, unit of measure, base unit, base unit of measure, order unit, u m, mengeneinheit, me,
        basismengeneinheit, maßeinheit, einheitencode, unité de mesure, udm, unidad de medida, gmein, meins""",
    "batch_size": """lot size, losgröße, chargengröße, ansatzgröße, taille de lot, tamaño de lote""",
    "task": """task, operation, step, phase, activity, vorgang, vorgangs, arbeitsgang, schritt, arbeitsschritt,
        étape, tâche, operación, tarea, paso, etapa, fase, operation short text, operation description,
        operation text, kurztext vorgang""",
    "step_number": "sequence, seq, reihenfolge, folge, secuencia",
    "unit": """machine, resource, work center, work centre, workstation, work ctr, machine center, arbeitsplatz,
        arbeitsplatzgruppe, maschine, anlage, ressource, aggregat, apparat, poste de travail, poste de charge,
        centre de charge, équipement, máquina, equipo, recurso, centro de trabajo, puesto de trabajo""",
    "time": """machine time, operation time, cycle time, default duration, dauer, zeit, bearbeitungszeit,
        maschinenzeit, prozesszeit, laufzeit, durée, temps, temps machine, temps d'exécution, duración, tiempo,
        tiempo de proceso, tiempo de ejecución, changeover time, cleaning time, reinigungszeit, umrüstzeit,
        temps de nettoyage, temps de changement, tiempo de limpieza, tiempo de cambio""",
    "setup": "setup, setup time, rüstzeit, rüsten, temps de préparation, temps de réglage, tiempo de preparación",
    "time_unit": "time unit, unit of time, zeiteinheit, unité de temps, unidad de tiempo, run time unit of meas",
    "after": "vorgänger, prédécesseur, prédécesseurs, predecesor, predecesoras",
    "from": """previous, previous product, prev, prev product, before, predecessor, from material, from item, von,
        von produkt, von artikel, vorgänger, vorprodukt, de, précédent, produit précédent, desde, anterior,
        producto anterior""",
    "to": """to, next, next product, following product, after, successor, to material, to item, nach, auf, nach produkt,
        nach artikel, nachfolger, folgeprodukt, à, vers, suivant, produit suivant, hasta, hacia, siguiente,
        producto siguiente""",
    "start": "start date, start time, begin, beginn, von, anfang, début, date de début, inicio, desde",
    "end": "end date, end time, until, finish, ende, bis, fin, date de fin, hasta",
    "days": "tage, wochentage, jours, días",
    "date": "datum, feiertag, jour, jour férié, fecha, festivo",
}
_VAGUE = {
    "id": """reference, ref, id, no, nr, number, job no, job number, sales order, customer order, so, po,
        purchase order, document, sales document, verkaufsbeleg, kundenauftrag,
        bestellung, beleg, documento, referenz, commande, pedido, referencia""",
    "product": "item, job, grade, recipe, sorte",
    "batches": "batch, count, lot, lote",
    "quantity": "amount, ordered, bestellt, demand, volume, bedarf, anzahl, stückzahl, volumen, demanda",
    "due": """finish, finish date, end, end date, ending date, ending date time, scheduled finish,
        scheduled finish date, scheduled end, planned finish, planned end, delivery, ship date, shipment date,
        termin, ende, endtermin, enddatum, fin, date de fin, livraison, délai, entrega, fecha de fin, plazo""",
    "unit_of_measure": "unit, units, einheit, unité, unidad, um",
    "unit": "einheit, unité, unidad, line, linie, ligne, línea",
}
# A heading hints at a meaning if one of its words matches.
_HINTS = {
    "quantity": re.compile(r"qty|quantit(y|e|ies)|\w*menge|qte|cantidad|tonnage"),
    "due": re.compile(r"due|finish|delivery|ship|needed|required|liefer\w*|\w*endtermin|fallig\w*|echeance|entrega"),
    "status": re.compile(r"\w*status"),
    "time": re.compile(r"duration|\w*dauer|duree|duracion"),
}
# Such a column is neither a unit nor a candidate for a quantity or a due date.
_ASIDE = re.compile(
    r"""notes?|comments?|remarks?|description|customer|client|cliente|kunden?\w*|bemerkung\w*|\w*bezeichnung|
    beschreibung|designation|libelle|descripcion|priority|prio|prioritat|priorite|prioridad|prices?|\w*preis|prix|
    precio|costs?|\w*kosten|cout|coste|costo|value|wert|valeur|valor|montant|importe|betrag|revenue|margin|profit|
    umsatz|eur|usd|gbp|chf|stock|inventory|hand|\w*bestand|existencias|inventario|totals?|sum|summe|gesamt\w*|suma|
    average|avg|mean|mittelwert|moyenne|promedio|created|changed|modified|printed|entered|erstellt|angelegt|geandert|
    creation|creacion|\w*erfassung\w*|auftragsdatum|bestelldatum|belegdatum|year|jahr|annee|ano|density|dichte|
    temperature|temperatur|yield|percent|shelf|forecast|werk|warehouse|type""",
    re.VERBOSE,
)
_ASIDE_PHRASES = "order date, document date, posting date, date de commande, fecha de pedido, plant, site, centro, pos"
# Such a column is not taken on a hint, but it may be asked about.
_DOUBTFUL = re.compile(
    r"""delivered|confirmed|finished|produced|producing|scrap|remaining|open|actual|reserved|received|shipped|min|max|

    base|basis\w*|per|rest\w*|offene?|gelieferte?|ist\w*|ausschuss\w*|gut\w*|\w*gemeldete?|livree|restante|entregada|pendiente""",
    re.VERBOSE,
)
_AMOUNT = re.compile(r"qty|quantit(?:y|e|ies)|menge|mng|qte|cantidad|cant|batches|chargen|lots|lotes")
_COMPOUND_AMOUNT = re.compile(r"\b(\w+)menge\b")
_IDLE_WORD = re.compile(r"order|lines?|total|base|already|still|so|far|bereits|noch|deja|ya|gmein|meins")
_STATES = {
    "remaining": re.compile(
        r"""remaining|remainder|rem|open|outstanding|balance|bal|balance\ due|pending|undelivered|unshipped|left|
        backorder(?:ed)?|
        (?:left|remaining)\ to\ (?:make|produce|deliver|ship)|to\ (?:be\ delivered|go)|rest|offene?|
        zu\ liefern(?:de)?|restante?s?|reliquat|solde|reste(?:\ a\ (?:produire|fabriquer|livrer))?|pendientes?|
        pdte""",
        re.VERBOSE,
    ),
    "delivered": re.compile(
        r"""delivered|deliv|shipped|dispatched|despatched|finished|produced|made|built|comp|completed?|done|received|
        yield|
        confirmed\ yield|gelief(?:erte?)?|gefertigte?|produzierte?|ruckgem(?:eldete?)?(?:\ gut)?|gut|ist|fertig|
        livree?s?|expediee?s?|fabriquee?s?|produite|realisee?s?|entregad[ao]s?|servid[ao]s?|enviad[ao]s?|
        fabricad[ao]s?|producid[ao]s?|terminad[ao]s?""",
        re.VERBOSE,
    ),
}
# Alone, these may as well head money, days or a percentage, and so are asked about.
_OF_ANYTHING = re.compile(
    r"open|offene?|balance|bal|balance due|solde|left|rest|rem|pending|yield|comp|completed?|gut|ist"
)
_SHORT_FOR_DELIVERED = re.compile(r"wemng|(?:gr|we|dlv|goods receipt) (?:qty|quantity|menge)")
# In some lists this is what was made or delivered, and in others what was promised.
_CONFIRMED = re.compile(r"confirmed|conf|actual|delivery|bestatigte?|confirmee?|confirmada")
_NO_AMOUNT = re.compile(r"amount|amt|time|hours|days|tage|zeit|jours|dias|date|pct|by|scrap")
_BACKLOG = "backlog, overdue, past due, late, arrears, rückstand, überfällig, retard, en retard, atrasado, atraso"
_OF_DEMAND = re.compile(
    r"\b(?:qty|quantity|demand|menge|bedarf|besoin|demanda|(?:week|wk) (?:of|ending|commencing|beginning)|w/[ce]|"
    r"woche (?:ab|vom)|semaine du|semana del)\b\.?",
    re.IGNORECASE,
)
_PRODUCT_TEXT = re.compile(r"description|\w*bezeichnung|beschreibung|\w*kurztext|designation|libelle|descripcion")
_PLANNED_START = re.compile(r"start|starting|\w*starttermin|eckstart|startdatum|begin|beginn|debut|inicio|scheduled")
_CLOCK = re.compile(r"time|hour|clock|uhrzeit|\w*zeit|heure|hora")
_EQUIPMENT = re.compile(
    r"""(\w*(reactor|reaktor|reacteur|kettle|kessel|mixer|mischer|filter|dryer|drier|trockner|mill|muhle|tank|oven|
    ofen|press|presse|filler|abfull\w*|machine|maschine|packer|extruder|cooler|kuhler|heater|centrifuge|zentrifuge)|
    filtre|filtro|melangeur|mezclador|sechoir|secheur|secador|broyeur|molino|cuve|tanque|four|horno|maquina|blender|
    vessel|pot|vat|still|column|fermenter|crystalli[sz]er|granulator|separator|disperser|coater|saw|drill|lathe|stage|
    unit|station|stufe|anlage|mix|mixing|cook|cooking|reaction|drying|filtration|filling|packing|packaging)s?\d*""",
    re.VERBOSE,
)
# W10 and Q1 are a week and a quarter.
_NUMBERED_UNIT = re.compile(r"(?![CK]?W|Q)(?:[A-Z]{1,2}|(?i:line|linie|ligne|l[ií]nea))[ -]?\d{1,3}")
_MONEY = re.compile(r"eur|usd|gbp|chf|currency|wahrung|devise|moneda|prices?|\w*preis|prix|precio")
_LONG_TIME = re.compile(r"weeks|wochen|semaines|semanas|months?|monate?|mois|mes|meses|shifts?|schichten|years?")
_DELETED = """deletion flag, deletion indicator, löschvormerkung, löschkennzeichen, delivery completed,
    completely shipped, endlieferung"""
_WEEK = re.compile(r"week|wk|cw|kw|\w*woche|semaine|semana")
# What a header's second row says of a column, in place of naming it.
_DESCRIPTIONS = "number no nr name date text code id time datum nummer nom fecha nombre numero uhrzeit"
_OVER = """cancelled, canceled, cancel, void, deleted, done, finished, completed, complete, closed, rejected,
    technically completed, storniert, abgebrochen, abgeschlossen, erledigt, beendet, fertig, gelöscht, annulé, annulée,
    terminé, terminée, clôturé, clôturée, fait, cancelado, cancelada, anulado, anulada, terminado, terminada, hecho,
    cerrado, cerrada, finalizado, finalizada, completado, completada, delivered, fully delivered, shipped,
    ended, built, reported as finished, to close, à clôturer, por cerrar, geliefert, ausgeliefert, livré, livrée,
    soldé, soldée, entregado, entregada, servido, servida"""
# SAP lists an order's system statuses side by side, in the language of the user.
_OVER_IN_SAP = {"TECO", "CLSD", "DLFL", "DLT", "DLV", "TABG", "ABGS", "LÖVM", "LÖKZ", "GLFT"}
_SHEET_HINTS = {
    "changeovers": re.compile(
        r"changeovers?|cleaning|wash\w*|setups?|cip|\w*rust\w*|reinigung\w*|nettoyages?|limpieza"
    ),
    "other lists": re.compile(r"stocks?|inventory|\w*bestand|lager\w*|existencias|inventario|forecasts?|prices?|bom"),
    "holidays": re.compile(r"holidays?|feiertage?|feries?|festivos?"),
    "downtime": re.compile(r"downtimes?|maintenance|stillstand\w*|wartung\w*|arrets?|paradas?|mantenimiento"),
}


def words_of(text: str) -> list[str]:
    """In small letters, without accents. OrderQty is two words."""
    return re.findall(r"[^\W_]+", unaccented(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)).casefold())


def _phrase(text: str) -> str:
    words = words_of(text)
    # At the end, OF is an "ordre de fabrication".
    return " ".join([*(word for word in words[:-1] if word not in _PARTICLES), *words[-1:]])


def _keys(phrases: str) -> set[str]:
    return {_phrase(phrase).replace(" ", "") for phrase in phrases.split(",")}


_PHRASES = {
    fit: {meaning: _keys(phrases) for meaning, phrases in by_meaning.items()}
    for fit, by_meaning in ((Fit.CLEAR, _CLEAR), (Fit.VAGUE, _VAGUE))
}
_IDENTIFIED = ("id", "product", "unit", "task", "line", "unit_of_measure", "time_unit")
_ASIDE_KEYS = _keys(_ASIDE_PHRASES)
_OVER_KEYS = _keys(_OVER)


@lru_cache(maxsize=4096)
def meanings_of(heading: str) -> dict[str, Fit]:
    """All that a heading may mean, by the keys of columns."""
    phrase = _phrase(heading)
    whole = phrase.replace(" ", "")
    # "Order no." and "Auftragsnummer" mean what "Order" and "Auftrag" do.
    core = _IDENTIFIER.sub("", phrase).replace(" ", "")
    found = _state_of_amount(phrase)
    for fit, by_meaning in _PHRASES.items():
        for meaning, keys in by_meaning.items():
            if whole in keys or (core in keys and meaning in _IDENTIFIED):
                found.setdefault(meaning, fit)
    if not found and not is_aside(heading) and not _has(heading, _DOUBTFUL):
        found = {meaning: Fit.HINTED for meaning, hint in _HINTS.items() if _has(heading, hint)}
    return found


def _state_of_amount(phrase: str) -> dict[str, Fit]:
    """Whether a heading is that of the amount still open or delivered. It is vague if it names no amount."""
    words = _COMPOUND_AMOUNT.sub(r"\1 menge", phrase).split()
    rest = " ".join(word for word in words if not _AMOUNT.fullmatch(word) and not _IDLE_WORD.fullmatch(word))
    fit = Fit.CLEAR if any(map(_AMOUNT.fullmatch, words)) else Fit.VAGUE
    if _SHORT_FOR_DELIVERED.fullmatch(" ".join(words)):
        return {"delivered": Fit.CLEAR}
    if fit == Fit.VAGUE and _OF_ANYTHING.fullmatch(rest):
        return {}
    return {meaning: fit for meaning, state in _STATES.items() if state.fullmatch(rest)}


def _has(text: str, word: re.Pattern[str]) -> bool:
    return any(map(word.fullmatch, words_of(text)))


def is_aside(heading: str) -> bool:
    """Whether it heads something of no concern to a schedule, such as a price or a total."""
    is_listed = _has(heading, _ASIDE) or _phrase(heading).replace(" ", "") in _ASIDE_KEYS
    return (is_listed or bool(re.search("[%€$£]", heading))) and not _has(heading, _EQUIPMENT)


def is_only_aside(heading: str) -> bool:
    """As `is_aside`, where the heading may be any product's name: "Total time" is, and "Total Care" is not."""
    return all(_ASIDE.fullmatch(word) or word in ("time", "times", "hours", "grand") for word in words_of(heading))


def speaks_of_quantity(heading: str) -> bool:
    """Whether it heads some quantity, if only one that is open or delivered."""
    return _has(heading, _HINTS["quantity"])


def speaks_of_batches(heading: str) -> bool:
    """Whether it heads some count of batches."""
    return not {"batches", "chargen", "lots", "lotes"}.isdisjoint(words_of(heading))


def may_be_delivered(heading: str) -> bool:
    """Whether it may head what is open or delivered, as "Confirmed qty" does in some systems and not in others."""
    has_state = any(_has(heading, state) for state in _STATES.values()) and not _has(heading, _NO_AMOUNT)
    return has_state or (speaks_of_quantity(heading) and _has(heading, _CONFIRMED))


def is_backlog(heading: str) -> bool:
    """Whether it heads the demand that is overdue."""
    return _phrase(heading).replace(" ", "") in _keys(_BACKLOG)


def without_words_of_demand(heading: str) -> str:
    """What is left of "Qty W10" or "Week of 8 March" names the period."""
    return _OF_DEMAND.sub("", heading).strip(" :,-")


def is_product_text(heading: str) -> bool:
    """Whether it heads the words that go with a product's code."""
    return _has(heading, _PRODUCT_TEXT) or meanings_of(heading).get("product") == Fit.CLEAR


def is_planned_start(heading: str) -> bool:
    """Whether it heads the start that the ERP has planned."""
    return _has(heading, _PLANNED_START)


def is_clock(heading: str) -> bool:
    """Whether it may head times of day."""
    return _has(heading, _CLOCK)


def is_equipment(name: str) -> bool:
    """Whether it is named as units are: Dryer, Mixing, R2."""
    return _has(name, _EQUIPMENT) or bool(_NUMBERED_UNIT.fullmatch(name))


def is_week(heading: str) -> bool:
    """Whether it speaks of calendar weeks."""
    return _has(heading, _WEEK)


def is_money(text: str) -> bool:
    """Whether it speaks of a price or a currency."""
    return _has(text, _MONEY) or bool(re.search("[€$£]", text))


def is_unread_time_unit(text: str) -> bool:
    """Whether it names a length of time that has no fixed number of hours in a plant."""
    return _has(text, _LONG_TIME)


def flags_the_end(heading: str) -> bool:
    """Whether a yes under it means that the order is cancelled or done."""
    return is_over(heading) or _phrase(heading).replace(" ", "") in _keys(_DELETED)


def is_description(text: str) -> bool:
    """Whether it says only what sort of thing a column holds."""
    return "".join(words_of(text)) in _DESCRIPTIONS.split()


@lru_cache(maxsize=1024)
def is_over(status: str) -> bool:
    """Whether an order with this status is cancelled or done."""
    return _phrase(status).replace(" ", "") in _OVER_KEYS or not _OVER_IN_SAP.isdisjoint(status.split())


def hints_at(title: str, kind: str) -> bool:
    """Whether a sheet's name or title speaks of changeovers, holidays, downtime or other lists, such as stocks."""
    return _has(title, _SHEET_HINTS[kind])
