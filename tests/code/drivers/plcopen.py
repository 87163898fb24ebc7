"""Writes each PLCopen XML file that is named as Structured Text beside it, with its documentation as comments."""

import sys
from pathlib import Path
from xml.etree import ElementTree

NAMESPACES = {"": "http://www.plcopen.org/xml/tc6_0201", "xhtml": "http://www.w3.org/1999/xhtml"}
SECTIONS = {"localVars": "VAR", "inputVars": "VAR_INPUT", "outputVars": "VAR_OUTPUT", "inOutVars": "VAR_IN_OUT"}
POUS = {"function": "FUNCTION", "functionBlock": "FUNCTION_BLOCK", "program": "PROGRAM"}
ELEMENTARY = {"BOOL", "INT", "DINT", "LINT", "UDINT", "TIME"}


def tag(element):
    return element.tag.removeprefix("{" + NAMESPACES[""] + "}")


def every(element, path):
    return element.findall(path, NAMESPACES)


def documentation(element):
    return "".join(f"(* {text.text} *)\n" for text in every(element, "documentation/xhtml:p"))


def type_of(holder):
    (element,) = holder
    if tag(element) == "array":
        ranges = ", ".join(f"{it.get('lower')}..{it.get('upper')}" for it in every(element, "dimension"))
        return f"ARRAY[{ranges}] OF {type_of(*every(element, 'baseType'))}"
    if tag(element) == "string":
        return "STRING" + (f"[{element.get('length')}]" if element.get("length") else "")
    if tag(element) == "derived":
        assert element.get("name") not in ELEMENTARY
        return element.get("name")
    assert tag(element) in ELEMENTARY, tag(element)
    return tag(element)


def value_of(holder):
    (element,) = holder
    if tag(element) == "arrayValue":
        return "[" + ", ".join(map(value_of, every(element, "value"))) + "]"
    assert tag(element) == "simpleValue"
    return element.get("value")


def declaration(element, type_tag):
    address = f" AT {element.get('address')}" if element.get("address") else ""
    value = "".join(f" := {value_of(it)}" for it in every(element, "initialValue"))
    return f"{documentation(element)}{element.get('name')}{address} : {type_of(*every(element, type_tag))}{value};"


def lines(project):
    for it in every(project, "types/dataTypes/dataType"):
        yield f"TYPE\n{declaration(it, 'baseType')}\nEND_TYPE"
    for pou in every(project, "types/pous/pou"):
        result = "".join(f" : {type_of(it)}" for it in every(pou, "interface/returnType"))
        yield f"{documentation(pou)}{POUS[pou.get('pouType')]} {pou.get('name')}{result}"
        for section in every(pou, "interface/*[variable]"):
            yield SECTIONS[tag(section)] + (" CONSTANT" if section.get("constant") == "true" else "")
            yield from (declaration(it, "type") for it in every(section, "variable"))
            yield "END_VAR"
        (body,) = every(pou, "body/ST/xhtml:p")
        yield f"{body.text}END_{POUS[pou.get('pouType')]}"
    for configuration in every(project, "instances/configurations/configuration"):
        (resource,) = every(configuration, "resource")
        (task,) = every(resource, "task")
        (instance,) = every(task, "pouInstance")
        yield f"{documentation(configuration)}CONFIGURATION {configuration.get('name')}"
        yield f"RESOURCE {resource.get('name')} ON PLC"
        yield f"TASK {task.get('name')}(INTERVAL := {task.get('interval')}, PRIORITY := {task.get('priority')});"
        yield f"PROGRAM {instance.get('name')} WITH {task.get('name')} : {instance.get('typeName')};"
        yield "END_RESOURCE END_CONFIGURATION"


for path in map(Path, sys.argv[1:]):
    text = "\n".join(lines(ElementTree.parse(path).getroot()))
    path.with_suffix(".rebuilt").write_text(text, encoding="utf-8")
