"""Gets behind the ball, pushes it towards the rival's goal, and kicks.

Start it with your editor's Run button, or with:  trundle play WORLD_FILE
"""

import math

from trundle import Robot, param
from trundle.control import wrap_angle

SPEED = param(0.6, 0.1, 0.7)  # m/s. A param is a slider: the default, the lowest and the highest.
RUN_UP = param(0.2, 0.1, 0.4)  # metres behind the ball at which a push begins

robot = Robot()

while True:  # the camera gives places as x metres ahead of the robot, and y to its left
    seen = {thing.color: thing for thing in robot.read_camera()}
    ball, goal = seen.get(robot.briefing.ball_color), seen.get(robot.briefing.rival_goal_color)
    if ball is None:
        robot.state = "looking for the ball"
        robot.drive(0.2, 2.0)
        robot.tick()
        continue

    # Aim for a point behind the ball. The better we are lined up, the nearer to the ball that point is.
    shot = math.atan2(goal.y - ball.y, goal.x - ball.x) if goal else 0.0
    off_line = abs(wrap_angle(math.atan2(ball.y, ball.x) - shot))
    behind = RUN_UP * min(off_line, 1.0)
    angle = math.atan2(ball.y - behind * math.sin(shot), ball.x - behind * math.cos(shot))
    robot.state = "attacking" if off_line < 0.5 else "getting behind the ball"
    robot.drive(SPEED * max(math.cos(angle), 0.0), 6.0 * angle)
    if abs(shot) < 0.4 and robot.read_kicker():
        robot.kick()
    robot.tick()  # lets the robot move for a moment

# Try next: nobody defends. Let the robot with robot.briefing.number == 2 stay between the ball and our goal.
# Omni wheels slide sideways too: drive(speed, turn, sideways) can circle the ball while facing the goal.
