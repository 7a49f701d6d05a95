// QTRSensors under its first name.
#pragma once

#include "QTRSensors.h"

typedef QTRSensorsRC PololuQTRSensorsRC;
typedef QTRSensorsAnalog PololuQTRSensorsAnalog;
