import json
import shutil
import sys
import time
from pathlib import Path

import pytest

from conftest import advance, finish
from trundle._core.errors import InputError
from trundle._core.inputs import HandBack, Revise, Send, Steer
from trundle._runs.recording.timeline import Timeline, first_difference
from trundle._runs.setup import RunSetup
from trundle._scripts.source import read_script
from trundle._window.live.script_watcher import ScriptWatcher

pytestmark = pytest.mark.skipif(not any(map(shutil.which, ("g++", "clang++"))), reason="no C++ compiler")

LINER = '[[robot]]\nmodel = "liner"\n'
RACER = '[[robot]]\nmodel = "racer"\n[robot.wiring]\nleft_motor = { pwm = 5 }\nright_motor = { pwm = 6 }\n'
ON_THE_LINE = "[track]\npoints = [[-1, 0.04], [1, 0.04]]\nclosed = false\nwidth = 0.05\n"


def start(bench, text, world=LINER + "at = [0, 0]\n", **options):
    return bench.start(world=world, controller=bench.write("bot/bot.ino", text), ideal=True, **options)


def printed(simulation, seconds=0.5):
    assert advance(simulation, seconds).halting_fault() is None
    return [event.text for event in simulation.take_events() if event.kind == "print"]


def in_setup(code, before=""):
    return f"{before}\nvoid setup() {{ Serial.begin(1000000); {code} }}\nvoid loop() {{}}"


@pytest.mark.parametrize("name", ["bang_bang_sketch", "pid_sketch"])
def test_the_examples_lap_and_repeat(name):
    first, second = (advance(RunSetup("line", name).start(), 5) for _ in range(2))
    assert first.digest == second.digest
    assert finish(first).outcome == "success"


def test_what_avr_gcc_lets_pass_compiles_and_runs(bench):
    bench.write("bot/tab.ino", "int later(int a, float b) { return min(a, b); }")
    bench.write("bot/pins.h", "#include <math.h>\n#include <arduino.h>\nconst byte MASK = B101;")
    before = """
        #include "Pins.h"
        unsigned long time; int index, y1, read, signal; boolean ok = true; byte narrow[] = {300 - 45};
        // void commented(Unknown x) {}
        #ifdef NEVER
        void hidden(Unknown x) {}
        #endif
        struct Pair { int sum() { return 2; } };
        int no_return(const char *text = "{") { index++; }
    """
    code = 'no_return(); Serial.println(String(index) + "," + later(7, 2.5) + F(",") + MASK + "," + analogRead(0));'
    code += (
        "Serial.println(map(5, 0, 10, 100, -100)); Serial.println(255, HEX); Serial.println(PI, 3); Serial.println(ok);"
    )
    assert printed(start(bench, in_setup(code, before), ON_THE_LINE + LINER + "at = [0, 0]")) == [
        "1,2,5,800",
        "0",
        "FF",
        "3.142",
        "1",
    ]


def test_print_string_and_the_rest_of_the_core_take_what_a_board_takes(bench):
    before = """
        #include <EEPROM.h>
        #include <util/atomic.h>
        int first() { return; }
        struct Late : Printable { size_t printTo(Print &out) const { return out.print("late"); } };
        void show(const Late &);
        void show(const Late &thing) { Serial.println(thing); }
        int kind(const char *) { return 1; }
        int kind(const __FlashStringHelper *) { return 2; }
        struct Limits { static const byte TOP = 9; };
        enum Mode { SLOW, FAST };
    """
    cases = {
        "show(Late());": "late",
        'Serial.println(kind(F("")) * 10 + kind(""));': "21",
        "Serial.write(65L); Serial.write(66u); Serial.print(FAST); Serial.println(Limits::TOP);": "AB19",
        "Serial.print('a', DEC); Serial.print(int64_t(-5)); Serial.println(-NAN);": "97-5nan",
        "Serial.println(word(1, 2) + isUpperCase('A'));": "259",
        "Serial.println(String(\"a,b,c\").lastIndexOf(',', 2));": "1",
        "ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { EEPROM[3] = 7; } Serial.println(EEPROM[3]);": "7",
        "TCCR1B = _BV(CS10); DDRB |= _BV(DDB5); PORTB |= _BV(PB5); Serial.println(digitalRead(13));": "1",
        "PINB = _BV(5); Serial.println(PORTB);": "0",
        "Serial.println(PINC & 3, BIN);": "1",
    }
    simulation = start(bench, in_setup("\n".join(cases), before), ON_THE_LINE + LINER + "at = [0, 0]")
    assert printed(simulation) == list(cases.values())


def test_sweeps_rc_timing_echoes_and_several_motors_on_a_side(bench):
    bench.write("libraries/AFMotor/AFMotor.h", "class AF_DCMotor { needs a real timer };")
    bench.write("bot/QTRSensors.h", "class QTRSensors { needs a real board };")
    bench.write("bot/QTRSensors.cpp", "not C++")
    wiring = """
        at = [0, 0]
        wiring.left_motor = [{ port = "M1" }, { port = "M3", reversed = true }]
        wiring.sweep = [[0.1, 0.6]]
        wiring.pins = { A0 = { sensor = "left" }, 4 = { distance = 0.5 }, 5 = { distance = 99 } }
    """
    before = """
        #include <AFMotor.h>
        #include <NewPing.h>
        #include "QTRSensors.h"
        QTRSensorsRC qtr((unsigned char[]){A0}, 1, 2500);
        AF_DCMotor front(1), back(3);
    """
    code = """
        pinMode(A0, OUTPUT); digitalWrite(A0, HIGH); pinMode(A0, INPUT);
        long start = micros(); while (digitalRead(A0)); Serial.println((micros() - start) / 100);
        Serial.println(NewPing(3, 4).ping_cm()); Serial.println(pulseIn(5, HIGH));
        while (millis() < 700) qtr.calibrate();
        Serial.println(qtr.calibratedMinimumOn[0]); Serial.println(qtr.calibratedMaximumOn[0]);
        Serial.println(analogRead(A0));
        front.setSpeed(102); front.run(FORWARD); back.setSpeed(51); back.run(BACKWARD);
    """
    simulation = start(bench, in_setup(code, before), LINER + wiring)
    assert printed(simulation, 0.8) == ["7", "51", "38000", "733", "1955", "300"]
    assert simulation.agents[0].connection.powers == pytest.approx((0.3, 0))


def test_time_is_simulated(bench):
    code = """
        delay(100); Serial.println(millis());
        unsigned long start = micros(); for (int n = 0; n < 100; n++) analogRead(A0);
        Serial.println((micros() - start) / 100);
        while (millis() < 300); Serial.println(millis());
    """
    assert printed(start(bench, in_setup(code))) == ["100", "112", "300"]


@pytest.mark.parametrize(
    ("wiring", "before", "code"),
    [
        ('port = "M3"', "#include <AFMotor.h>\nAF_DCMotor m(3);", "m.setSpeed(51); m.run(BACKWARD);"),
        ("pwm = 5, forward = 7, backward = 8", "", "analogWrite(5, 51); digitalWrite(8, HIGH);"),
        ('forward = 7, backward = "A3", standby = 2', "", "analogWrite(A3, 51); digitalWrite(2, HIGH);"),
        ("pwm = 5, direction = 4, reversed = true", "", "analogWrite(5, 51); digitalWrite(4, HIGH);"),
        ("pwm = 5, reversed = true", "", "for (;;) digitalWrite(5, micros() % 1000 < 200);"),
        ("servo = 9", "#include <Servo.h>\nServo s;", "s.attach(9); s.write(80);"),
        (
            'port = "M1"',
            "#include <Wire.h>\nvoid put(int ch, int on, int off) { "
            "byte m[] = {6 + 4 * ch, on, on >> 8, off, off >> 8};"
            "Wire.beginTransmission(0x60); Wire.write(m, 5); Wire.endTransmission(); }",
            "put(8, 0, 819); put(9, 4096, 0);",
        ),
    ],
)
def test_each_motor_driver_gives_its_power(bench, wiring, before, code):
    simulation = advance(start(bench, in_setup(code, before), f"{LINER}wiring.left_motor = {{ {wiring} }}"), 0.1)
    assert simulation.agents[0].connection.powers == pytest.approx((-0.2, 0), abs=0.005)


def test_pins_read_sensors_buttons_and_encoders_and_an_unwired_one_warns_once(bench):
    pins = """
        pins.A2 = { sensor = "reflectance", index = 0, invert = true }
        pins.9 = { sensor = "reflectance", index = 7, threshold = 200 }
        pins.10 = { button = [[0.1, 0.2]] }
        pins.2 = { encoder = "left" }
        pins.4 = { encoder = "left", channel = "B" }
    """
    before = "volatile long count; void edge() { count += digitalRead(2) == digitalRead(4) ? -1 : 1; }"
    code = """
        Serial.println(analogRead(2)); Serial.println(digitalRead(A2)); Serial.println(digitalRead(9));
        while (digitalRead(10)) digitalWrite(12, HIGH); Serial.println(millis());
        attachInterrupt(digitalPinToInterrupt(2), edge, CHANGE); analogWrite(5, 20); delay(200); analogWrite(5, 0);
        delay(500); Serial.println(count);
    """
    simulation = start(
        bench, in_setup(code, before), ON_THE_LINE + RACER.replace("[robot.w", "at = [0, 0]\n[robot.w") + pins
    )
    *lines, count = printed(simulation, 1)
    assert [line[:31] for line in lines] == ["223", "0", "1", "warning: the sketch uses pin 12", "100"]
    assert int(count) == pytest.approx(simulation.agents[0]._robot.read_wheel_encoders()[0] / 2, abs=1)


def test_qtr_sensors_find_the_line(bench):
    pins = "".join(f'pins.A{n} = {{ sensor = "reflectance", index = {n} }}\n' for n in range(8))
    before = "#include <QTRSensors.h>\nQTRSensors qtr; uint16_t values[8];"
    code = """
        qtr.setTypeRC(); qtr.setSensorPins((const uint8_t[]){A0, A1, A2, A3, A4, A5, A6, A7}, 8);
        for (int n = 0; n < 8; n++) qtr.calibrationOn.minimum[n] = 740, qtr.calibrationOn.maximum[n] = 1950;
        Serial.println(qtr.readLineBlack(values));
    """
    track = "[track]\npoints = [[-1, 0.012], [1, 0.012]]\nclosed = false\n"
    world = track + RACER.replace("[robot.w", "at = [0, 0]\n[robot.w") + pins
    assert printed(start(bench, in_setup(code, before), world)) == ["2500"]


def test_serial_is_scheduled_and_typed(bench):
    world = LINER + 'wiring.serial = [{ time = 0.2, text = "p 0.35" }]'
    simulation = bench.start(world=world, controller="pid_sketch")
    assert printed(simulation)[1:] == ["> p 0.35", "s 55  p 0.350  i 0.000  d 0.0040"]
    simulation.apply(Send(0, "s 70"))
    assert printed(simulation)[1].startswith("s 70  p 0.350")


def test_a_library_beside_the_sketch_is_used_as_it_is(bench):
    bench.write("libraries/Answer/src/Answer.h", '#include "deep/part.h"\nint answer();')
    bench.write("libraries/Answer/src/deep/part.h", "const int PART = 40;")
    bench.write("libraries/Answer/src/Answer.cpp", '#include "Answer.h"\nint answer() { return PART + 2; }')
    bench.write("libraries/Answer/src/unused.cpp", "void bus() { TWCR = 1; }")
    bench.write("libraries/Answer/examples/broken.cpp", "not C++")
    bench.write("bot/bot.ino", in_setup("Serial.println(answer());", "#include <Answer.h>"))
    assert printed(bench.start(world=LINER, controller=str(bench.folder / "bot"))) == ["42"]


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("void setup() {}\n\nvoid loop() {\n  oops();\n}", "bot.ino:4: ", "oops"),
        ("// one\n#include <Unheard.h>", "bot.ino:2: ", "Unheard.h is missing"),
        ("void setup() {}\nvoid loop(Bad x) {}", "bot.ino:2: ", ""),
        ("void setup() { UDR0 = 9; }", "bot.ino:1: ", "(UDR0) is not simulated"),
        ("ISR(USART_RX_vect) {}", "bot.ino:1: ", "(USART_RX_vect) is not simulated"),
        ("ISR(PCINT0_vec) {}", "bot.ino:1: ", "Did you mean 'PCINT0_vect'?"),
        ("#include <avr/boot.h>", "bot.ino:1: ", "(avr/boot.h) is not simulated"),
        (in_setup("\nint none = millis();\nSerial.print(5 % none);"), "bot.ino:3: ", "divided a whole number by zero"),
        ("void setup() {}", "bot.ino: ", "loop() is used, but never defined"),
        (in_setup("delay(50); *(int *)0 = 1;"), "bot.ino: ", "crashed: it used memory"),
        (in_setup("", "int early = (abort(), 0);"), "bot.ino: ", "crashed: it called abort()"),
        (in_setup("while (true);"), "bot.ino: ", "endless loop"),
        (in_setup("exit(0);"), "bot.ino: ", "exit(0)"),
    ],
)
def test_a_bad_sketch_ends_its_run_with_the_cause_and_leaves_no_process(bench, text, place, words):
    simulation = start(bench, text, script_timeout=0.2, time_limit=1)
    result, board = finish(simulation), simulation.agents[0].controller._board
    assert (result.outcome, place in result.reason, words in result.reason) == ("error", True, True), result.reason
    assert board is None or board._process.poll() is not None


@pytest.mark.parametrize("end", ["while (true);", "n = 1 / n;", "*(int *)0 = 1;", "setup();", "exit(0);", "abort();"])
def test_what_a_sketch_prints_just_before_its_end_is_shown(bench, end):
    text = f'int n, said; void loop() {{}} void setup() {{ if (!said++) Serial.print("no sensor"); {end} }}'
    simulation = start(bench, text, script_timeout=0.2, time_limit=1)
    assert advance(simulation, 0.1).halting_fault()
    assert [event.text for event in simulation.take_events() if event.kind == "print"] == ["no sensor"]


def test_a_folder_of_another_name_gives_the_files_that_its_sketch_needs(bench):
    bench.write("car-master/motor.h", "int speed();")
    bench.write("car-master/drive.cpp", "int gear();\nint speed() { return 2 * gear(); }")
    bench.write("car-master/box.cpp", "int gear() { return 21; }")
    bench.write("car-master/homework.cpp", "#include <iostream>\nint speed() { return 1; }\nint main() {}")
    sketch = bench.write("car-master/car.ino", in_setup("Serial.println(speed());", '#include "motor.h"'))
    assert printed(bench.start(world=LINER, controller=sketch)) == ["42"]


def test_a_library_that_needs_the_real_chip_runs_until_that_part_is_called(bench):
    bench.write("bot/libraries/Kit/Kit.h", "int chip(); int slow(int n); void bus();")
    code = """#include <Arduino.h>
        #ifdef __AVR__
        int chip() { return 8; }
        #endif
        void bus() {
        #if 1
          if (millis()) { TWCR = 1; }
        #endif
        }
        int slow(int n) { asm volatile("nop"); return n; }
    """
    bench.write("bot/libraries/Kit/Kit.cpp", code)
    simulation = start(bench, in_setup("Serial.println(slow(chip())); delay(600); bus();", "#include <Kit.h>"))
    assert printed(simulation) == ["8"]
    assert "Kit.cpp:7: the sketch called this, which needs a part" in str(advance(simulation, 0.2).halting_fault())


def test_a_class_hands_in_sketches_in_folders_of_their_own(bench):
    for name in ("ann/car/car", "bob/car/car", "cat/one", "cat/two"):
        bench.write(f"class/{name}.ino", in_setup(""))
    done = bench.cli("batch", "line", "-c", "class", "--seeds", "0", "--time", "0.1", "--json")
    assert [Path(run["controller"]).parts[1] for run in json.loads(done.stdout)] == ["ann", "bob", "cat"]
    assert "could be any of: one.ino, two.ino" in done.stderr


def test_a_new_project_may_be_a_sketch(bench):
    bench.cli("new", "car.ino")
    run = json.loads(bench.cli("run", "car.toml", "--time", "1", "--json").stdout)
    assert run["digest"] == json.loads(bench.cli("run", "kit-car", "--time", "1", "--json").stdout)["digest"]
    assert "--world kit-car" in bench.cli("new", "other.ino", "--world", "obstacles").stderr
    assert "ends in .ino" in bench.cli("run", "line", "-c", bench.write("main.cpp", "int x;")).stderr


@pytest.mark.parametrize(
    ("wiring", "words"),
    [
        ("left_motor = { forward = 7, backward = 7 }", "pin 7 twice"),
        ("left_motor = { pwm = 3 }", "both to a motor and to the servo 'neck'"),
        ("pins.45 = {}", "an Uno has no pin 45"),
        ("sweep = [[2, 1]]", "[2, 1] is empty"),
    ],
)
def test_unlikely_wiring_gets_a_note(bench, wiring, words):
    (hint,) = bench.start(world=f'[[robot]]\nmodel = "kit_car"\nwiring.{wiring}').world.hints
    assert words in hint


def test_saving_restarts_it_and_a_bad_save_does_not(bench):
    simulation = start(bench, in_setup("Serial.println(1);"))
    watcher, old = ScriptWatcher(simulation.scripts), simulation.agents[0].controller._board
    path = Path(bench.write("bot/bot.ino", "void setup() { oops }"))
    simulation.apply(Revise(0, read_script(path)[0]))
    assert (printed(simulation), simulation.frame().robots[0].fault.halted) == (["1"], False)
    bench.write("bot/bot.ino", in_setup("Serial.println(millis() + 2);"))
    deadline = time.monotonic() + 60
    while not (saves := watcher.poll()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    simulation.apply(saves[0])
    assert (printed(simulation), old._process.poll() is None) == (["2"], False)


def test_driving_rewinding_recording_and_batches_work_with_a_sketch(bench):
    timeline = Timeline(RunSetup("line", "pid_sketch").start())
    for tick in range(200):
        if change := {20: Steer(0, 0.3), 40: HandBack(0), 50: Send(0, "s 80")}.get(tick):
            timeline.apply(change)
        timeline.step()
    unbroken = timeline.simulation.digest
    list(timeline.resume_from(timeline.store.summary.index_at(1.0)))
    while timeline.simulation.tick < 200:
        timeline.step()
    assert (timeline.simulation.digest, first_difference(timeline.store)[0]) == (unbroken, None)
    timeline.close()
    arguments = ["line", "-c", "pid_sketch", "--time", "2", "--json"]
    alone = json.loads(bench.cli("run", *arguments, "--gif", "a.gif", "--gif-size", "160x120").stdout)
    assert json.loads(bench.cli("batch", *arguments, "--seeds", "0").stdout)[0]["digest"] == alone["digest"]


def test_with_no_compiler_the_message_gives_the_one_command(bench, monkeypatch):
    monkeypatch.setenv("CXX", "nothing")
    monkeypatch.setitem(sys.modules, "ziglang", None)
    with pytest.raises(InputError, match=r"needs a C\+\+ compiler.*\n.* -m pip install ziglang"):
        RunSetup("line", "pid_sketch").start()


@pytest.mark.parametrize(
    ("wiring", "words"),
    [
        ('pins.B7 = { sensor = "left" }', "no pin 'B7'"),
        ('pins.A0 = { sensor = "lft" }', "Did you mean 'left'"),
        ('pins.2 = { encoder = "left" }', "no encoders"),
        ("left_motor = { forward = 3 }", "needs one of"),
        ('left_motor = { port = "M2" }', "both motors"),
        ('left_motor = [{ port = "M1" }, { port = "M2" }]', "both motors"),
        ("left_motor = [{ pwm = 3 }, { forward = 3 }]", "needs one of"),
        ('left_motor = [{ prot = "M1" }]', "Did you mean 'port'"),
        ('pins.3 = { servo = "neck" }', "no servo 'neck'"),
        ('pins.3 = { distance = 1, trigger = "B" }', "unknown pin 'B'"),
        ('remote = [{ time = 1, key = "upp" }]', "Did you mean 'up'"),
        ('board = "mega"', "uno"),
        ("left_motor = []", "from 1 to 4"),
    ],
)
def test_bad_wiring_is_refused_with_its_line(bench, wiring, words):
    with pytest.raises(InputError, match=f"world.toml:3: .*{words}"):
        bench.start(world=f"{LINER}wiring.{wiring}")
